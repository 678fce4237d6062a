package sluice.values.bytes;

import java.util.Arrays;
import java.util.Objects;

/** Reads what a {@link ByteWriter} wrote. */
public final class ByteReader {
  private final byte[] data;
  private final int end;
  private int at;

  public ByteReader(byte[] data) {
    this(data, 0, data.length);
  }

  public ByteReader(byte[] data, int from, int to) {
    this.data = data;
    this.at = from;
    this.end = to;
  }

  public byte[] array() {
    return data;
  }

  public int position() {
    return at;
  }

  public int remaining() {
    return end - at;
  }

  /** Passes over bytes, and returns where they start in {@link #array}. */
  public int skip(int length) {
    int start = Objects.checkFromIndexSize(at, length, end);
    at += length;
    return start;
  }

  public int readByte() {
    return data[skip(1)] & 0xff;
  }

  public int readInt() {
    return (int) ByteWriter.INT.get(data, skip(Integer.BYTES));
  }

  public long readLong() {
    return (long) ByteWriter.LONG.get(data, skip(Long.BYTES));
  }

  public long readOrdered() {
    return readLong() ^ Long.MIN_VALUE;
  }

  public long readVarLong() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      int next = readByte();
      value |= (long) (next & 0x7f) << shift;
      if (next < 0x80) {
        return value;
      }
    }
  }

  public int readVarInt() {
    return Math.toIntExact(readVarLong());
  }

  public long readSigned() {
    long folded = readVarLong();
    return folded >>> 1 ^ -(folded & 1);
  }

  public byte[] read(int length) {
    int start = skip(length);
    return Arrays.copyOfRange(data, start, start + length);
  }

  public byte[] readSized() {
    return read(readVarInt());
  }
}
