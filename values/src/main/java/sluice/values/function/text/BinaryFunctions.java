package sluice.values.function.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.ByteaText;
import sluice.values.format.Utf8;
import sluice.values.function.Slice;
import sluice.values.function.SqlFunction;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.type.Strings;

/** Bytes, their encodings as text, hashes and UUIDs. */
public final class BinaryFunctions {
  private static final int BASE64_LINE = 76;

  private BinaryFunctions() {}

  @SqlFunction(value = "||(bytea, bytea) -> bytea", doc = "Concatenates.")
  public static byte[] concatenate(byte[] left, byte[] right) {
    return new ByteWriter(Strings.checkLength((long) left.length + right.length))
        .write(left)
        .write(right)
        .array();
  }

  @SqlFunction(
      value = "substring|substr(bytea, int4) -> bytea",
      doc = "The bytes from a position on.")
  public static byte[] substring(byte[] bytes, long start) {
    return Arrays.copyOfRange(bytes, offset(bytes, start), bytes.length);
  }

  @SqlFunction(
      value = "substring|substr(bytea, int4, int4) -> bytea",
      doc = "A number of bytes from a position on.")
  public static byte[] substring(byte[] bytes, long start, long count) {
    StringFunctions.checkCount(count);
    return Arrays.copyOfRange(bytes, offset(bytes, start), offset(bytes, start + count));
  }

  @SqlFunction(
      value = "position(bytea, bytea) -> int4",
      doc = "Where the second value first occurs in the first, or 0.")
  public static long position(byte[] bytes, byte[] part) {
    return latin(bytes).indexOf(latin(part)) + 1L;
  }

  @SqlFunction(
      value = "btrim(bytea, bytea) -> bytea",
      doc = "Removes the given bytes from both ends.")
  public static byte[] trim(byte[] bytes, byte[] unwanted) {
    return StringEditing.trim(latin(bytes), latin(unwanted)).getBytes(StandardCharsets.ISO_8859_1);
  }

  @SqlFunction(
      value = "ltrim(bytea, bytea) -> bytea",
      doc = "Removes the given bytes from the start.")
  public static byte[] trimStart(byte[] bytes, byte[] unwanted) {
    return StringEditing.trimStart(latin(bytes), latin(unwanted))
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  @SqlFunction(
      value = "rtrim(bytea, bytea) -> bytea",
      doc = "Removes the given bytes from the end.")
  public static byte[] trimEnd(byte[] bytes, byte[] unwanted) {
    return StringEditing.trimEnd(latin(bytes), latin(unwanted))
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  @SqlFunction(
      value = "overlay(bytea, bytea, int4) -> bytea",
      doc = "Writes the second value over the first, from a position on.")
  public static byte[] overlay(byte[] bytes, byte[] part, long start) {
    return overlay(bytes, part, start, part.length);
  }

  @SqlFunction(
      value = "overlay(bytea, bytea, int4, int4) -> bytea",
      doc = "Replaces a number of bytes, from a position on.")
  public static byte[] overlay(byte[] bytes, byte[] part, long start, long count) {
    return StringEditing.overlay(latin(bytes), latin(part), start, count)
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  @SqlFunction(value = "set_bit(bytea, int8, int4) -> bytea", doc = "Replaces the bit at an index.")
  public static byte[] setBit(byte[] bytes, long index, long bit) {
    long change = getBit(bytes, index) ^ bit;
    if (bit != 0 && bit != 1) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "new bit must be 0 or 1");
    }
    return setByte(bytes, index >>> 3, getByte(bytes, index >>> 3) ^ change << (index & 7));
  }

  @SqlFunction(
      value = "get_byte(bytea, int4) -> int4",
      doc = "The byte at an index, counted from 0.")
  public static long getByte(byte[] bytes, long index) {
    return bytes[checkIndex(index, bytes.length)] & 0xff;
  }

  @SqlFunction(
      value = "set_byte(bytea, int4, int4) -> bytea",
      doc = "Replaces the byte at an index, counted from 0.")
  public static byte[] setByte(byte[] bytes, long index, long value) {
    byte[] changed = bytes.clone();
    changed[checkIndex(index, bytes.length)] = (byte) value;
    return changed;
  }

  @SqlFunction(
      value = "get_bit(bytea, int8) -> int4",
      doc = "The bit at an index, counted from the lowest bit of the first byte.")
  public static long getBit(byte[] bytes, long index) {
    return bytes[checkIndex(index, bytes.length * 8L) >>> 3] >> (index & 7) & 1;
  }

  @SqlFunction(value = "bit_count(bytea) -> int8", doc = "The number of bits that are set.")
  public static long bitCount(byte[] bytes) {
    return BitSet.valueOf(bytes).cardinality();
  }

  @SqlFunction(
      value = "encode(bytea, text) -> text",
      doc = "Writes bytes as `hex`, `base64` or `escape`.")
  public static String encode(byte[] bytes, String encoding) {
    Strings.checkLength(bytes.length * 2L);
    return switch (encoding.toLowerCase(Locale.ROOT)) {
      case "hex" -> HexFormat.of().formatHex(bytes);
      case "base64" ->
          Base64.getMimeEncoder(BASE64_LINE, new byte[] {'\n'}).encodeToString(bytes)
              + (bytes.length > 0 && bytes.length % (BASE64_LINE / 4 * 3) == 0 ? "\n" : "");
      case "escape" -> ByteaText.formatEscaped(bytes);
      default -> throw unknownEncoding(encoding);
    };
  }

  @SqlFunction(
      value = "decode(text, text) -> bytea",
      doc = "Reads bytes from `hex`, `base64` or `escape`.")
  public static byte[] decode(String text, String encoding) {
    return switch (encoding.toLowerCase(Locale.ROOT)) {
      case "hex" -> ByteaText.parseHex(text);
      case "base64" -> decodeBase64(text.replaceAll("\\s", ""));
      case "escape" -> ByteaText.parseEscaped(text);
      default -> throw unknownEncoding(encoding);
    };
  }

  @SqlFunction(
      value = "convert_to(text, name) -> bytea",
      doc = "The bytes of a text in `UTF8` or `LATIN1`.")
  public static byte[] convertTo(String text, String encoding) {
    if (isUtf8(encoding)) {
      return text.getBytes(UTF_8);
    }
    if (text.chars().anyMatch(character -> character > 0xff)) {
      throw new SqlException(
          SqlState.UNTRANSLATABLE_CHARACTER,
          "a character has no equivalent in encoding \"LATIN1\"");
    }
    return text.getBytes(StandardCharsets.ISO_8859_1);
  }

  @SqlFunction(
      value = "convert_from(bytea, name) -> text",
      doc = "The text of bytes in `UTF8` or `LATIN1`.")
  public static String convertFrom(byte[] bytes, String encoding) {
    byte[] converted = isUtf8(encoding) ? bytes : latin(bytes).getBytes(UTF_8);
    return Utf8.decode(converted, 0, converted.length);
  }

  @SqlFunction(value = "md5(text|bytea) -> text", doc = "The MD5 hash, in hexadecimal.")
  public static String md5(Slice value) {
    return HexFormat.of().formatHex(digest("MD5", value));
  }

  @SqlFunction(value = "sha224|sha256|sha384|sha512(bytea) -> bytea", doc = "The SHA-2 hash.")
  public static byte[] sha2(Slice value, Expr.Call call) {
    return digest(call.name().replace("sha", "SHA-"), value);
  }

  @SqlFunction(
      value = "gen_random_uuid() -> uuid",
      doc = "A random UUID.",
      volatility = Volatility.VOLATILE)
  public static UUID randomUuid() {
    return UUID.randomUUID();
  }

  private static byte[] digest(String algorithm, Slice value) {
    try {
      MessageDigest digest = MessageDigest.getInstance(algorithm);
      digest.update(value.data(), value.from(), value.to() - value.from());
      return digest.digest();
    } catch (NoSuchAlgorithmException e) {
      throw SqlException.unsupported(
          "the hash " + algorithm, "This Java runtime does not provide it.");
    }
  }

  private static byte[] decodeBase64(String text) {
    if (text.length() % 4 != 0) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "invalid base64 end sequence")
          .withHint("Input data is missing padding, is truncated, or is otherwise corrupted.");
    }
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "invalid symbol found while decoding base64 sequence");
    }
  }

  private static boolean isUtf8(String encoding) {
    return switch (encoding.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "")) {
      case "utf8", "unicode" -> true;
      case "latin1", "iso88591" -> false;
      default ->
          throw SqlException.unsupported(
              "the encoding \"" + encoding + "\"", "Use UTF8 or LATIN1.");
    };
  }

  private static String latin(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }

  private static int offset(byte[] bytes, long position) {
    return (int) Math.max(0, Math.min(position - 1, bytes.length));
  }

  private static int checkIndex(long index, long length) {
    if (index < 0 || index >= length) {
      throw new SqlException(
          SqlState.ARRAY_SUBSCRIPT_ERROR,
          "index " + index + " out of valid range, 0.." + (length - 1));
    }
    return (int) index;
  }

  private static SqlException unknownEncoding(String encoding) {
    return new SqlException(
        SqlState.INVALID_PARAMETER_VALUE, "unrecognized encoding: \"" + encoding + "\"");
  }
}
