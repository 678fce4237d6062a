package sluice.api.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** A growing array of bytes. Numbers are written so that their bytes sort as they do. */
final class Bytes {
  private ByteBuffer buffer = ByteBuffer.allocate(64);

  /** The least key above this one. */
  static byte[] after(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  /** The least key above all that start with a prefix, which has a byte below 0xff. */
  static byte[] beyond(byte[] prefix) {
    int length = prefix.length;
    while (prefix[length - 1] == (byte) 0xff) {
      length--;
    }
    byte[] next = Arrays.copyOf(prefix, length);
    next[length - 1]++;
    return next;
  }

  static long number(ByteBuffer in) {
    return in.getLong() ^ Long.MIN_VALUE;
  }

  static byte[] sized(ByteBuffer in) {
    byte[] bytes = new byte[in.getInt()];
    in.get(bytes);
    return bytes;
  }

  static String text(ByteBuffer in) {
    return new String(sized(in), UTF_8);
  }

  Bytes tag(int value) {
    room(1).put((byte) value);
    return this;
  }

  Bytes count(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  Bytes number(long value) {
    room(Long.BYTES).putLong(value ^ Long.MIN_VALUE);
    return this;
  }

  Bytes add(byte[] bytes) {
    room(bytes.length).put(bytes);
    return this;
  }

  Bytes sized(byte[] bytes) {
    return count(bytes.length).add(bytes);
  }

  Bytes text(String text) {
    return sized(text.getBytes(UTF_8));
  }

  byte[] toArray() {
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  private ByteBuffer room(int length) {
    if (buffer.remaining() < length) {
      buffer =
          ByteBuffer.allocate(
                  Math.max(Math.addExact(buffer.position(), length), buffer.capacity() * 2))
              .put(buffer.flip());
    }
    return buffer;
  }
}
