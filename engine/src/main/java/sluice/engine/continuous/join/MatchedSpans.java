package sluice.engine.continuous.join;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * For the busiest keys of one side of a semi or anti join, a span of time in which every stored row
 * is known to be marked as matched. A row that arrives in the span later finds its partner by
 * itself, so the span stays true.
 *
 * <p>It spares a hot key from visiting those rows again for each new partner. It is only a hint: it
 * is not stored, and forgetting it changes no result.
 */
final class MatchedSpans {
  private static final int MOST_KEYS = 1024;

  /** A visit of fewer rows is not worth remembering. */
  private static final int MANY_ROWS = 16;

  private final Map<ByteBuffer, Span> spans = new LinkedHashMap<>(16, 0.75f, true);

  /** Both ends are included. */
  private record Span(long from, long to) {}

  /** Marks the rows in a span of time, and returns how many there were. */
  interface Marker {
    long mark(long from, long to);
  }

  /** Has the rows of a key marked from one time to another, as far as they may not be yet. */
  void cover(byte[] key, long from, long to, Marker marker) {
    ByteBuffer name = ByteBuffer.wrap(key);
    Span known = spans.isEmpty() ? null : spans.get(name);
    if (known != null && from <= known.to && to >= known.from) {
      if (from < known.from) {
        marker.mark(from, known.from - 1);
      }
      if (to > known.to) {
        marker.mark(known.to + 1, to);
      }
      spans.put(name, new Span(Math.min(from, known.from), Math.max(to, known.to)));
    } else if (marker.mark(from, to) >= MANY_ROWS) {
      spans.put(name, new Span(from, to));
      if (spans.size() > MOST_KEYS) {
        spans.remove(spans.keySet().iterator().next());
      }
    }
  }
}
