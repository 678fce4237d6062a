package sluice.values.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A growing byte array. Fixed-width numbers are big-endian. */
public final class ByteWriter {
  public static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private byte[] data;
  private int size;

  public ByteWriter() {
    this(64);
  }

  public ByteWriter(int capacity) {
    data = new byte[capacity];
  }

  public int size() {
    return size;
  }

  /** The bytes so far, followed by spare room. A later write may replace the array. */
  public byte[] array() {
    return data;
  }

  public byte[] toArray() {
    return Arrays.copyOf(data, size);
  }

  public ByteWriter clear() {
    return truncate(0);
  }

  public ByteWriter truncate(int length) {
    size = length;
    return this;
  }

  /** Adds bytes for the caller to fill in {@link #array}, and returns where they start. */
  public int extend(int length) {
    int start = size;
    if (length > data.length - start) {
      data = Arrays.copyOf(data, Math.max(Math.addExact(start, length), start * 2));
    }
    size = start + length;
    return start;
  }

  public ByteWriter writeByte(int value) {
    int at = extend(1);
    data[at] = (byte) value;
    return this;
  }

  public ByteWriter writeInt(int value) {
    int at = extend(Integer.BYTES);
    INT.set(data, at, value);
    return this;
  }

  public ByteWriter writeLong(long value) {
    int at = extend(Long.BYTES);
    LONG.set(data, at, value);
    return this;
  }

  /** Writes a signed number so that the order of the bytes is the order of the numbers. */
  public ByteWriter writeOrdered(long value) {
    return writeLong(value ^ Long.MIN_VALUE);
  }

  /** Writes an unsigned number, seven bits a byte. */
  public ByteWriter writeVarLong(long value) {
    int at = extend(sizeOfVarLong(value));
    long rest = value;
    for (; at < size - 1; rest >>>= 7) {
      data[at++] = (byte) (rest | 0x80);
    }
    data[at] = (byte) rest;
    return this;
  }

  /** Writes a signed number in few bytes if it is near zero. */
  public ByteWriter writeSigned(long value) {
    return writeVarLong(value << 1 ^ value >> 63);
  }

  public static int sizeOfVarLong(long value) {
    return (70 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }

  public static int sizeOfSigned(long value) {
    return sizeOfVarLong(value << 1 ^ value >> 63);
  }

  public ByteWriter write(byte[] source) {
    return write(source, 0, source.length);
  }

  public ByteWriter write(byte[] source, int from, int to) {
    int at = extend(to - from);
    System.arraycopy(source, from, data, at, to - from);
    return this;
  }

  /** Writes bytes behind their length. */
  public ByteWriter writeSized(byte[] source) {
    return writeVarLong(source.length).write(source);
  }
}
