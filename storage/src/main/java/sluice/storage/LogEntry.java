package sluice.storage;

import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;

/**
 * One entry of a log: a stream's rows, or a table's changes. Entries are numbered without gaps, and
 * their commits never fall.
 *
 * @param opening the log's watermark before these rows; {@code closing} is the one after them
 * @param cap the least watermark of the log's other writers, which holds back those that the rows
 *     carry
 * @param hidden whether queries pass over it
 */
public record LogEntry(
    long number,
    Stamp stamp,
    long firstOffset,
    long opening,
    long closing,
    long cap,
    boolean hidden,
    Segment segment) {

  /**
   * The watermark at each of the rows, for a reader that last saw {@code seen}. A declared one
   * follows from their times, unless they come from partitions and so carry it.
   */
  public Timeline timeline(
      long seen, Relation.Watermark watermark, Payload payload, Batch rows, int timeColumn) {
    long[] marks = new long[segment.rows() + 2];
    marks[0] = seen;
    long mark = opening;
    long[] carried = payload.marks();
    if (carried == null && watermark.origin() == Relation.Origin.DECLARED) {
      long[] times = rows.longs(timeColumn).values();
      for (int row = 0; row < segment.rows(); row++) {
        marks[row + 1] = mark;
        mark = Math.max(mark, times[row] - watermark.delay());
      }
    } else {
      for (int row = 0; row < segment.rows(); row++) {
        marks[row + 1] = carried == null ? mark : Math.max(mark, Math.min(carried[row], cap));
      }
    }
    marks[marks.length - 1] = closing;
    // Among several writers, a row is judged by the least of their watermarks alone.
    return Timeline.of(marks)
        .withPartitionMarks(cap == Long.MAX_VALUE ? payload.partitionMarks() : null);
  }

  byte[] encode() {
    ByteWriter out =
        new ByteWriter(64 + segment.size())
            .writeVarLong(stamp.commit())
            .writeSigned(stamp.time())
            .writeVarLong(firstOffset)
            .writeSigned(opening)
            .writeSigned(closing - opening)
            .writeSigned(cap)
            .writeByte(hidden ? 1 : 0)
            .writeVarLong(segment.rows())
            .writeSigned(segment.earliest())
            .writeSigned(segment.latest() - segment.earliest());
    return segment.location().write(out).toArray();
  }

  static LogEntry decode(long number, byte[] stored) {
    ByteReader in = new ByteReader(stored);
    Stamp stamp = new Stamp(in.readVarLong(), in.readSigned());
    long firstOffset = in.readVarLong();
    long opening = in.readSigned();
    long closing = opening + in.readSigned();
    long cap = in.readSigned();
    boolean hidden = in.readByte() == 1;
    int rows = in.readVarInt();
    long earliest = in.readSigned();
    long latest = earliest + in.readSigned();
    Segment segment = new Segment(rows, earliest, latest, Location.read(in));
    return new LogEntry(number, stamp, firstOffset, opening, closing, cap, hidden, segment);
  }
}
