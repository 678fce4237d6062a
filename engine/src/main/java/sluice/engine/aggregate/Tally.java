package sluice.engine.aggregate;

import java.util.Arrays;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;

/**
 * The rows that share one key of a {@link LargeMultiset}. Equal rows may look different, as 1.0 and
 * 1.00 do, so it is stored as a count and a row for each spelling, in the order of the rows' bytes.
 */
record Tally(byte[] stored) {
  static final Tally NONE = new Tally(new byte[0]);

  static Tally of(byte @Nullable [] stored) {
    return stored == null ? NONE : new Tally(stored);
  }

  boolean isEmpty() {
    return stored.length == 0;
  }

  long count() {
    long count = 0;
    for (ByteReader in = new ByteReader(stored); in.remaining() > 0; in.skip(in.readVarInt())) {
      count += in.readVarLong();
    }
    return count;
  }

  /** The spelling that stands for them all. */
  byte[] row() {
    ByteReader in = new ByteReader(stored);
    in.readVarLong();
    return in.readSized();
  }

  void forEach(ObjLongConsumer<byte[]> visitor) {
    for (ByteReader in = new ByteReader(stored); in.remaining() > 0; ) {
      long count = in.readVarLong();
      visitor.accept(in.readSized(), count);
    }
  }

  /** With a spelling's count changed, but to no more than {@code most}. */
  Tally plus(byte[] row, long change, long most) {
    ByteWriter out = new ByteWriter(stored.length + row.length + 8);
    ByteReader in = new ByteReader(stored);
    long count = change;
    int rest = stored.length;
    while (in.remaining() > 0) {
      int start = in.position();
      long held = in.readVarLong();
      int from = in.skip(in.readVarInt());
      int order = Arrays.compareUnsigned(stored, from, in.position(), row, 0, row.length);
      if (order >= 0) {
        count += order == 0 ? held : 0;
        rest = order == 0 ? in.position() : start;
        break;
      }
      out.write(stored, start, in.position());
    }
    if (count > 0) {
      out.writeVarLong(Math.min(count, most)).writeSized(row);
    }
    return new Tally(out.write(stored, rest, stored.length).toArray());
  }
}
