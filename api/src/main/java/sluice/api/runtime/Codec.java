package sluice.api.runtime;

import java.nio.ByteBuffer;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The stored form of one Java type's values, null among them. No form is a prefix of another.
 *
 * @param form describes the layout; bytes can be read by any codec of the same form
 */
record Codec(String form, BiConsumer<Object, Bytes> writer, Function<ByteBuffer, Object> reader) {
  Bytes write(@Nullable Object value, Bytes out) {
    out.tag(value == null ? 0 : 1);
    if (value != null) {
      writer.accept(value, out);
    }
    return out;
  }

  @Nullable Object read(ByteBuffer in) {
    return in.get() == 0 ? null : reader.apply(in);
  }

  @Nullable Object copy(@Nullable Object value) {
    return read(ByteBuffer.wrap(write(value, new Bytes()).toArray()));
  }
}
