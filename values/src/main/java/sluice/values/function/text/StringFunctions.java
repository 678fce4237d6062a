package sluice.values.function.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.Utf8;
import sluice.values.function.Slice;
import sluice.values.function.SqlFunction;
import sluice.values.memory.Budget;
import sluice.values.type.Strings;

/** Measures, searches and cuts text. */
public final class StringFunctions {
  private StringFunctions() {}

  @SqlFunction(
      value = "length|char_length|character_length(text) -> int4",
      doc = "The number of characters.")
  public static long length(Slice text) {
    return Utf8.check(text.data(), text.from(), text.to());
  }

  @SqlFunction(
      value = "length|char_length|character_length(bpchar) -> int4",
      doc = "The number of characters, without the padding.")
  public static long unpaddedLength(String text) {
    return Strings.length(Strings.unpad(text));
  }

  @SqlFunction(
      value = {"octet_length(text|bpchar|bytea) -> int4", "length(bytea) -> int4"},
      doc = "The number of bytes.")
  public static long octetLength(Slice value) {
    return value.to() - value.from();
  }

  @SqlFunction(value = "bit_length(text|bytea) -> int4", doc = "The number of bits.")
  public static long bitLength(Slice value) {
    return octetLength(value) * Byte.SIZE;
  }

  @SqlFunction(value = "lower(text) -> text", doc = "The text in lower case.")
  public static String lower(String text) {
    return isAscii(text)
        ? text.toLowerCase(Locale.ROOT)
        : mapCharacters(text, Character::toLowerCase);
  }

  @SqlFunction(value = "upper(text) -> text", doc = "The text in upper case.")
  public static String upper(String text) {
    return isAscii(text)
        ? text.toUpperCase(Locale.ROOT)
        : mapCharacters(text, Character::toUpperCase);
  }

  @SqlFunction(value = "initcap(text) -> text", doc = "The text with each word capitalised.")
  public static String capitalize(String text) {
    StringBuilder out = new StringBuilder(text.length());
    boolean inWord = false;
    for (int character : text.codePoints().toArray()) {
      out.appendCodePoint(
          inWord ? Character.toLowerCase(character) : Character.toUpperCase(character));
      inWord = Character.isLetterOrDigit(character);
    }
    return out.toString();
  }

  @SqlFunction(
      value = "substring|substr(text, int4) -> text",
      doc = "The characters from a position on.")
  public static String substring(String text, long start) {
    return text.substring(Strings.offset(text, start - 1));
  }

  @SqlFunction(
      value = "substring|substr(text, int4, int4) -> text",
      doc = "A number of characters from a position on.")
  public static String substring(String text, long start, long count) {
    checkCount(count);
    return text.substring(Strings.offset(text, start - 1), Strings.offset(text, start - 1 + count));
  }

  @SqlFunction(
      value = "left(text, int4) -> text",
      doc = "The first n characters, or all but the last -n.")
  public static String left(String text, long count) {
    return text.substring(
        0, Strings.offset(text, count < 0 ? Strings.length(text) + count : count));
  }

  @SqlFunction(
      value = "right(text, int4) -> text",
      doc = "The last n characters, or all but the first -n.")
  public static String right(String text, long count) {
    return text.substring(Strings.offset(text, count < 0 ? -count : Strings.length(text) - count));
  }

  @SqlFunction(
      value = "position|strpos(text, text) -> int4",
      doc = "Where the second text first occurs in the first, or 0.")
  public static long position(String text, String part) {
    int at = text.indexOf(part);
    return at < 0 ? 0 : text.codePointCount(0, at) + 1;
  }

  @SqlFunction(
      value = {"starts_with(text, text) -> bool", "^@(text, text) -> bool"},
      doc = "Whether the first text starts with the second.")
  public static boolean startsWith(Slice text, Slice prefix) {
    int end = Math.min(text.to(), text.from() + prefix.to() - prefix.from());
    return Arrays.equals(text.data(), text.from(), end, prefix.data(), prefix.from(), prefix.to());
  }

  @SqlFunction(
      value = "split_part(text, text, int4) -> text",
      doc = "The nth field between delimiters; a negative n counts from the end.")
  public static String splitPart(String text, String delimiter, long position) {
    if (position == 0) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "field position must not be zero");
    }
    if (position < 0) {
      List<String> fields = split(text, delimiter);
      return fields.size() + position >= 0 ? fields.get((int) (fields.size() + position)) : "";
    }
    int start = 0;
    for (long field = 1; ; field++) {
      int end = delimiter.isEmpty() ? -1 : text.indexOf(delimiter, start);
      if (field == position) {
        return text.substring(start, end < 0 ? text.length() : end);
      }
      if (end < 0) {
        return "";
      }
      start = end + delimiter.length();
    }
  }

  @SqlFunction(
      value = "string_to_array(text, text) -> text[]",
      doc = "Splits at a delimiter, or into characters if it is NULL.",
      strict = false)
  public static @Nullable List<@Nullable String> toArray(
      @Nullable String text, @Nullable String delimiter) {
    return toArray(text, delimiter, null);
  }

  @SqlFunction(
      value = "string_to_array(text, text, text) -> text[]",
      doc = "Splits at a delimiter; fields equal to the third argument become NULL.",
      strict = false)
  public static @Nullable List<@Nullable String> toArray(
      @Nullable String text, @Nullable String delimiter, @Nullable String nullField) {
    if (text == null) {
      return null;
    }
    if (delimiter == null) {
      Budget.checkElements(text.length());
    }
    List<@Nullable String> fields = new ArrayList<>();
    for (String field :
        delimiter == null || text.isEmpty()
            ? text.codePoints().mapToObj(Character::toString).toList()
            : split(text, delimiter)) {
      fields.add(field.equals(nullField) ? null : field);
    }
    return fields;
  }

  @SqlFunction(
      value = "string_to_table(text, text) -> setof text",
      doc = "Splits at a delimiter, into rows.",
      strict = false)
  public static Iterator<?> toTable(@Nullable String text, @Nullable String delimiter) {
    return toTable(text, delimiter, null);
  }

  @SqlFunction(
      value = "string_to_table(text, text, text) -> setof text",
      doc = "Splits into rows; fields equal to the third argument become NULL.",
      strict = false)
  public static Iterator<?> toTable(
      @Nullable String text, @Nullable String delimiter, @Nullable String nullField) {
    List<?> fields = toArray(text, delimiter, nullField);
    return fields == null ? Collections.emptyIterator() : fields.iterator();
  }

  @SqlFunction(value = "ascii(text) -> int4", doc = "The code point of the first character.")
  public static long codePoint(String text) {
    return text.isEmpty() ? 0 : text.codePointAt(0);
  }

  @SqlFunction(value = "chr(int4) -> text", doc = "The character with a code point.")
  public static String character(long code) {
    if (code < 0) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "character number must be positive");
    }
    if (code == 0) {
      throw new SqlException(SqlState.PROGRAM_LIMIT_EXCEEDED, "null character not permitted");
    }
    if (code > Character.MAX_CODE_POINT || Character.getType((int) code) == Character.SURROGATE) {
      throw new SqlException(
          SqlState.PROGRAM_LIMIT_EXCEEDED, "requested character not valid for encoding: " + code);
    }
    return Character.toString((int) code);
  }

  static void checkCount(long count) {
    if (count < 0) {
      throw new SqlException(SqlState.SUBSTRING_ERROR, "negative substring length not allowed");
    }
  }

  private static List<String> split(String text, String delimiter) {
    List<String> fields = new ArrayList<>();
    int start = 0;
    for (int at = delimiter.isEmpty() ? -1 : text.indexOf(delimiter);
        at >= 0;
        at = text.indexOf(delimiter, start)) {
      fields.add(text.substring(start, at));
      Budget.checkElements(fields.size());
      start = at + delimiter.length();
    }
    fields.add(text.substring(start));
    return fields;
  }

  private static boolean isAscii(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (text.charAt(at) >= 0x80) {
        return false;
      }
    }
    return true;
  }

  /** Maps each character to one character, whereas Java's own case mappings may give several. */
  private static String mapCharacters(String text, IntUnaryOperator mapping) {
    StringBuilder out = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at += Character.charCount(text.codePointAt(at))) {
      out.appendCodePoint(mapping.applyAsInt(text.codePointAt(at)));
    }
    return out.toString();
  }
}
