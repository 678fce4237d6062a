package sluice.jdbc;

import java.io.DataOutputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The bytes of a {@code COPY} that have yet to be sent. */
final class CopyBuffer extends OutputStream {
  private final DataOutputStream out = new DataOutputStream(this);
  private byte[] bytes = new byte[1024];
  private int size;

  DataOutputStream out() {
    return out;
  }

  byte[] array() {
    return bytes;
  }

  int size() {
    return size;
  }

  void truncate(int length) {
    size = length;
  }

  /** Fills in the length that stands before the value which began at a place and has just ended. */
  void setLength(int start) {
    ByteBuffer.wrap(bytes).putInt(start - Integer.BYTES, size - start);
  }

  @Override
  public void write(int value) {
    reserve(1);
    bytes[size++] = (byte) value;
  }

  @Override
  public void write(byte[] source, int from, int length) {
    reserve(length);
    System.arraycopy(source, from, bytes, size, length);
    size += length;
  }

  private void reserve(int length) {
    if (length > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, length), size * 2));
    }
  }
}
