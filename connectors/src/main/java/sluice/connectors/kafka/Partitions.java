package sluice.connectors.kafka;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.catalog.StreamOptions;
import sluice.values.changelog.Timeline;

/**
 * The watermark and the counts of each partition of a stream's topic, and the stream's watermark
 * that follows from them.
 *
 * <p>After each row, time advances by the least watermark of all partitions. It passes an idle one
 * only at a survey, when the brokers have just said that it has no backlog, so the order in which a
 * backlog is fetched makes no row late.
 */
public final class Partitions {
  private static final long NOT_QUIET = Long.MAX_VALUE;

  private final int readers;
  private final List<State> states = new ArrayList<>();
  private final Set<Integer> idle = new HashSet<>();
  private long least = Timeline.NO_WATERMARK;
  private long watermark = Timeline.NO_WATERMARK;

  private static final class State {
    long watermark = Timeline.NO_WATERMARK;
    long rows;
    long malformed;
    boolean idle;

    /** Since when every survey has found it read to its end, with no message between them. */
    long quietSince = NOT_QUIET;
  }

  /**
   * Where one partition stands.
   *
   * @param offset the next to read
   * @param rows the messages that became rows; the others are {@code malformed}
   * @param anchor what ties the offset to the log that was read, if anything does
   */
  public record Position(
      int number,
      long offset,
      long watermark,
      long rows,
      long malformed,
      @Nullable Anchor anchor) {}

  /** Follows every partition or, as one of several readers, every {@code readers}-th. */
  public Partitions(List<Position> positions, int readers) {
    this.readers = readers;
    for (Position stored : positions) {
      State state = state(stored.number());
      state.watermark = stored.watermark();
      state.rows = stored.rows();
      state.malformed = stored.malformed();
    }
    findLeast();
  }

  /** The stream's watermark, as far as the partitions have moved it. */
  public long watermark() {
    return watermark;
  }

  public Set<Integer> idle() {
    return Set.copyOf(idle);
  }

  /**
   * Counts a row, moves its partition's watermark up to {@code reached}, and returns the one that
   * the row met there.
   */
  long addRow(int partition, long reached) {
    State state = wake(partition);
    long met = state.watermark;
    state.rows++;
    state.watermark = Math.max(met, reached);
    if (met == least && reached > met) {
      findLeast();
    }
    return met;
  }

  void addMalformed(int partition) {
    wake(partition).malformed++;
  }

  /**
   * Takes the result of a survey, during which no message was read.
   *
   * @param backlogs for each partition of the topic, the offsets left to read
   * @param timeout the stream's {@code idle_timeout}
   */
  public void survey(Map<Integer, Long> backlogs, long now, long timeout) {
    states.subList(Math.min(backlogs.size(), states.size()), states.size()).clear();
    idle.clear();
    backlogs.forEach(
        (partition, backlog) -> {
          State state = state(partition);
          state.quietSince = backlog > 0 ? NOT_QUIET : Math.min(now, state.quietSince);
          state.idle =
              timeout != StreamOptions.OFF && backlog <= 0 && now - state.quietSince >= timeout;
          if (state.idle) {
            idle.add(partition);
          }
        });
    findLeast();
    long reached =
        IntStream.range(0, states.size())
            .filter(place -> !states.get(place).idle)
            .mapToLong(place -> states.get(place).watermark)
            .min()
            .orElseGet(
                () ->
                    states.stream()
                        .mapToLong(state -> state.watermark)
                        .max()
                        .orElse(Timeline.NO_WATERMARK));
    watermark = Math.max(watermark, reached);
  }

  /** While the brokers do not answer, any partition may have a backlog. */
  public void wakeAll() {
    for (State state : states) {
      state.quietSince = NOT_QUIET;
      state.idle = false;
    }
    idle.clear();
  }

  List<Position> positions(Map<Integer, Long> offsets, Map<Integer, Anchor> anchors) {
    List<Position> partitions = new ArrayList<>();
    offsets.forEach(
        (number, offset) -> {
          State state = state(number);
          partitions.add(
              new Position(
                  number,
                  offset,
                  state.watermark,
                  state.rows,
                  state.malformed,
                  anchors.get(number)));
        });
    return partitions;
  }

  private State wake(int partition) {
    State state = state(partition);
    if (state.quietSince != NOT_QUIET) {
      state.quietSince = NOT_QUIET;
      state.idle = false;
      idle.remove(partition);
    }
    return state;
  }

  private State state(int partition) {
    while (states.size() <= partition / readers) {
      states.add(new State());
      least = Timeline.NO_WATERMARK;
    }
    return states.get(partition / readers);
  }

  private void findLeast() {
    least = states.isEmpty() ? Timeline.NO_WATERMARK : Long.MAX_VALUE;
    for (int partition = 0; partition < states.size(); partition++) {
      least = Math.min(least, states.get(partition).watermark);
    }
    watermark = Math.max(watermark, least);
  }
}
