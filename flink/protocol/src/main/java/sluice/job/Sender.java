package sluice.job;

import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;

/**
 * One of the parallel writers of a stream, each with a watermark of its own.
 *
 * @param idle whether it has nothing to read, and so holds no watermark back
 */
public record Sender(int index, int count, boolean idle) {
  public ByteWriter write(ByteWriter out) {
    return out.writeVarLong(index).writeVarLong(count).writeByte(idle ? 1 : 0);
  }

  public static Sender read(ByteReader in) {
    return new Sender(in.readVarInt(), in.readVarInt(), in.readByte() == 1);
  }
}
