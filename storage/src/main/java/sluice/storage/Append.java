package sluice.storage;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;

/**
 * A segment to add to a log.
 *
 * @param watermark the watermark after its rows, as far as its author knows
 * @param writer the query whose watermark that is, if the log inherits from it; otherwise 0
 * @param cause the commit that caused the rows; null if it is the one that adds them
 * @param hidden whether queries pass over it
 */
public record Append(
    long log, Segment segment, long watermark, long writer, @Nullable Stamp cause, boolean hidden) {
  Append with(Segment other) {
    return new Append(log, other, watermark, writer, cause, hidden);
  }

  /** A client's rows. */
  public static Append of(Relation relation, Segment segment) {
    return new Append(relation.id(), segment, declared(relation, segment), 0, null, false);
  }

  /** A move of the watermark by hand or by the clock. */
  public static Append advance(long log, long watermark) {
    return new Append(log, Segment.EMPTY, watermark, 0, null, false);
  }

  /** The watermark that a segment gives a stream which computes its own. */
  public static long declared(Relation relation, Segment segment) {
    Relation.Watermark watermark = relation.watermark();
    boolean computes = watermark != null && watermark.origin() == Relation.Origin.DECLARED;
    return computes
        ? Timeline.minus(segment.latest(), requireNonNull(watermark).delay())
        : Timeline.NO_WATERMARK;
  }
}
