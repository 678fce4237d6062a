package sluice.storage;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.codec.BatchCodec;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.column.LongColumn;
import sluice.values.plan.Plan;

/**
 * The stored form of some changes: a byte that says which parts follow, the rows, a byte of flags
 * for each row, the marks of the rows' partitions after their length, and the watermarks that the
 * rows met. Marks are stored as the places where they move.
 */
public final class Payload {
  private static final int HAS_FLAGS = 1;
  private static final int HAS_MARKS = 2;
  private static final int HAS_PARTITION_MARKS = 4;

  private final byte[] bytes;
  private final BatchCodec rows;
  private final int parts;
  private final int tail;

  Payload(byte[] bytes) {
    this.bytes = bytes;
    ByteReader in = new ByteReader(bytes);
    parts = in.readByte();
    rows = new BatchCodec(in);
    tail = in.position();
  }

  static byte[] encode(Changes changes) {
    byte[] flags = changes.flags();
    long[] marks = changes.marks();
    long[] partitionMarks = changes.partitionMarks();
    ByteWriter out = new ByteWriter();
    if (flags != null) {
      out.write(flags, 0, changes.rows().size());
    }
    if (partitionMarks != null) {
      out.writeSized(writeMarks(partitionMarks, changes.rows().size(), new ByteWriter()).toArray());
    }
    if (marks != null) {
      writeMarks(marks, changes.rows().size(), out);
    }
    int parts =
        (flags == null ? 0 : HAS_FLAGS)
            | (marks == null ? 0 : HAS_MARKS)
            | (partitionMarks == null ? 0 : HAS_PARTITION_MARKS);
    return BatchCodec.encode(parts, changes.rows(), out);
  }

  private static ByteWriter writeMarks(long[] marks, int rows, ByteWriter out) {
    int moved = 0;
    long mark = 0;
    for (int row = 0; row < rows; row++) {
      if (marks[row] != mark) {
        out.writeVarLong(row - moved).writeSigned(marks[row] - mark);
        moved = row;
        mark = marks[row];
      }
    }
    return out;
  }

  public int size() {
    return rows.size();
  }

  /**
   * Some columns of a relation's rows, with {@link Plan.Scan#OFFSET} counted from {@code
   * firstOffset}.
   */
  public Batch columns(Relation relation, List<Integer> indexes, long firstOffset) {
    Column[] columns = new Column[indexes.size()];
    Arrays.setAll(columns, c -> column(relation, indexes.get(c), firstOffset));
    return new Batch(size(), columns);
  }

  /** The rows as they were written. */
  public Batch all() {
    return rows.all();
  }

  public byte @Nullable [] flags() {
    return (parts & HAS_FLAGS) == 0 ? null : Arrays.copyOfRange(bytes, tail, tail + size());
  }

  /** The watermark that each row met as its writer saw it, if it had one. */
  public long @Nullable [] marks() {
    if ((parts & HAS_MARKS) == 0) {
      return null;
    }
    ByteReader in = afterFlags();
    if ((parts & HAS_PARTITION_MARKS) != 0) {
      in.readSized();
    }
    return readMarks(in);
  }

  /** See {@link Changes#partitionMarks}. */
  long @Nullable [] partitionMarks() {
    return (parts & HAS_PARTITION_MARKS) == 0
        ? null
        : readMarks(new ByteReader(afterFlags().readSized()));
  }

  private ByteReader afterFlags() {
    return new ByteReader(bytes, tail + ((parts & HAS_FLAGS) == 0 ? 0 : size()), bytes.length);
  }

  private long[] readMarks(ByteReader in) {
    long[] marks = new long[size()];
    int row = 0;
    long mark = 0;
    while (in.remaining() > 0) {
      int moved = row + in.readVarInt();
      Arrays.fill(marks, row, moved, mark);
      row = moved;
      mark += in.readSigned();
    }
    Arrays.fill(marks, row, marks.length, mark);
    return marks;
  }

  private Column column(Relation relation, int index, long firstOffset) {
    if (index == Plan.Scan.OFFSET) {
      long[] offsets = new long[size()];
      for (int row = 0; row < offsets.length; row++) {
        offsets[row] = firstOffset + row;
      }
      return new LongColumn(offsets, offsets.length, null);
    }
    return index < rows.width()
        ? rows.column(index)
        : TableCodec.missing(relation.columns().get(index), size());
  }
}
