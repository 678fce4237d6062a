package sluice.storage;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.changelog.Timeline;

/**
 * Where a log stands.
 *
 * @param stored the number of the first entry that is still stored
 * @param start where the rows that a {@code SELECT} sees begin; a query may still have to read
 *     earlier ones
 * @param end where the next entry goes
 * @param commit the commit of the last entry
 * @param raised the last commit number that was given to rows of an earlier commit. A query that
 *     resumes may write rows for commit 7 to a log that has reached 9; they are stamped 9.
 * @param writers the watermark of each query from which the log inherits its own
 * @param bytes the size of the entries that are still stored, with their rows
 */
public record LogTail(
    long stored,
    Place start,
    Place end,
    long watermark,
    long commit,
    long raised,
    Map<Long, Long> writers,
    long bytes) {
  public static final LogTail EMPTY =
      new LogTail(0, new Place(0, 0), new Place(0, 0), Timeline.NO_WATERMARK, 0, 0, Map.of(), 0);

  /** The size of a log of format 1, until the store has counted it. */
  static final long UNCOUNTED = -1;

  /** An entry's number, and the offset of its first row. */
  public record Place(long entry, long offset) {}

  /** The number of rows that a {@code SELECT} sees. */
  public long rows() {
    return end.offset - start.offset;
  }

  public LogTail startingAt(Place place) {
    return new LogTail(stored, place, end, watermark, commit, raised, writers, bytes);
  }

  LogTail storedFrom(long entry, long size) {
    return new LogTail(entry, start, end, watermark, commit, raised, writers, size);
  }

  /** With a writer's watermark set or, given null, without that writer. */
  public LogTail withWriter(long query, @Nullable Long mark) {
    Map<Long, Long> changed = new TreeMap<>(writers);
    if (mark == null) {
      changed.remove(query);
    } else {
      changed.put(query, mark);
    }
    return new LogTail(stored, start, end, watermark, commit, raised, changed, bytes);
  }

  /** The least watermark of the writers other than one. */
  long others(long query) {
    long least = Long.MAX_VALUE;
    for (Map.Entry<Long, Long> writer : writers.entrySet()) {
      if (writer.getKey() != query) {
        least = Math.min(least, writer.getValue());
      }
    }
    return least;
  }

  LogTail after(LogEntry entry, long size, boolean wasRaised) {
    long last = entry.stamp().commit();
    return new LogTail(
        stored,
        start,
        new Place(end.entry + 1, end.offset + entry.segment().rows()),
        entry.closing(),
        last,
        wasRaised ? last : raised,
        writers,
        bytes + size);
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter();
    out.writeSigned(stored).writeSigned(start.entry).writeSigned(start.offset);
    out.writeSigned(end.entry).writeSigned(end.offset);
    out.writeSigned(watermark).writeSigned(commit).writeSigned(raised);
    writers.forEach((query, mark) -> out.writeSigned(query).writeSigned(mark));
    return out.writeSigned(bytes).toArray();
  }

  /** The writers come in pairs of numbers, and one number after them is the size. */
  static LogTail decode(byte[] stored) {
    LongStream.Builder numbers = LongStream.builder();
    for (ByteReader in = new ByteReader(stored); in.remaining() > 0; ) {
      numbers.add(in.readSigned());
    }
    long[] at = numbers.build().toArray();
    Map<Long, Long> writers = new TreeMap<>();
    for (int pair = 8; pair + 1 < at.length; pair += 2) {
      writers.put(at[pair], at[pair + 1]);
    }
    return new LogTail(
        at[0],
        new Place(at[1], at[2]),
        new Place(at[3], at[4]),
        at[5],
        at[6],
        at[7],
        writers,
        at.length % 2 == 0 ? UNCOUNTED : at[at.length - 1]);
  }
}
