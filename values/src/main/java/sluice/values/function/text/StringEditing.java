package sluice.values.function.text;

import static java.util.Objects.requireNonNull;

import java.text.Normalizer;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.Casts;
import sluice.values.function.SqlFunction;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;

/** Joins, pads, trims and rewrites text. */
public final class StringEditing {
  private StringEditing() {}

  @SqlFunction(value = "||(text, text) -> text", doc = "Concatenates.")
  public static String concatenate(String left, String right) {
    Strings.checkLength((long) left.length() + right.length());
    return left.concat(right);
  }

  @SqlFunction(
      value = {"||(text, anynonarray) -> text", "||(anynonarray, text) -> text"},
      doc = "Casts the other operand to text, and concatenates.")
  public static String concatenate(Object left, Object right, Expr.Call call, Formats formats) {
    return concatenate(
        asText(left, call.operands().get(0), formats),
        asText(right, call.operands().get(1), formats));
  }

  @SqlFunction(
      value = "btrim(text, text=' ') -> text",
      doc = "Removes the given characters from both ends.")
  public static String trim(String text, String characters) {
    return trimStart(trimEnd(text, characters), characters);
  }

  @SqlFunction(
      value = "ltrim(text, text=' ') -> text",
      doc = "Removes the given characters from the start.")
  public static String trimStart(String text, String characters) {
    int start = 0;
    while (start < text.length() && characters.indexOf(text.codePointAt(start)) >= 0) {
      start = text.offsetByCodePoints(start, 1);
    }
    return text.substring(start);
  }

  @SqlFunction(
      value = "rtrim(text, text=' ') -> text",
      doc = "Removes the given characters from the end.")
  public static String trimEnd(String text, String characters) {
    int end = text.length();
    while (end > 0 && characters.indexOf(text.codePointBefore(end)) >= 0) {
      end = text.offsetByCodePoints(end, -1);
    }
    return text.substring(0, end);
  }

  @SqlFunction(
      value = "lpad(text, int4, text=' ') -> text",
      doc = "Fills on the left, or cuts, to a length.")
  public static String padStart(String text, long length, String fill) {
    return filling(length - Strings.length(text), fill)
        + text.substring(0, Strings.offset(text, length));
  }

  @SqlFunction(
      value = "rpad(text, int4, text=' ') -> text",
      doc = "Fills on the right, or cuts, to a length.")
  public static String padEnd(String text, long length, String fill) {
    return text.substring(0, Strings.offset(text, length))
        + filling(length - Strings.length(text), fill);
  }

  @SqlFunction(value = "repeat(text, int4) -> text", doc = "Repeats the text.")
  public static String repeat(String text, long times) {
    Strings.checkLength(text.length() * times);
    return text.repeat((int) Math.max(times, 0));
  }

  @SqlFunction(value = "reverse(text) -> text", doc = "The characters in reverse order.")
  public static String reverse(String text) {
    return new StringBuilder(text).reverse().toString();
  }

  @SqlFunction(
      value = "replace(text, text, text) -> text",
      doc = "Replaces every occurrence of the second text with the third.")
  public static String replace(String text, String from, String to) {
    StringBuilder out = new StringBuilder();
    int start = 0;
    for (int at = from.isEmpty() ? -1 : text.indexOf(from);
        at >= 0;
        at = text.indexOf(from, start)) {
      Strings.checkLength(out.append(text, start, at).append(to).length());
      start = at + from.length();
    }
    return out.append(text, start, text.length()).toString();
  }

  @SqlFunction(
      value = "translate(text, text, text) -> text",
      doc =
          "Replaces each character of the second text with its partner in the third, or removes it.")
  public static String translate(String text, String from, String to) {
    int[] partners = to.codePoints().toArray();
    StringBuilder out = new StringBuilder();
    text.codePoints()
        .forEach(
            character -> {
              int at = from.indexOf(character);
              if (at < 0) {
                out.appendCodePoint(character);
              } else if (from.codePointCount(0, at) < partners.length) {
                out.appendCodePoint(partners[from.codePointCount(0, at)]);
              }
            });
    return out.toString();
  }

  @SqlFunction(
      value = "overlay(text, text, int4) -> text",
      doc = "Writes the second text over the first, from a position on.")
  public static String overlay(String text, String part, long start) {
    return overlay(text, part, start, Strings.length(part));
  }

  @SqlFunction(
      value = "overlay(text, text, int4, int4) -> text",
      doc = "Replaces a number of characters, from a position on.")
  public static String overlay(String text, String part, long start, long count) {
    return StringFunctions.substring(text, 1, start - 1)
        + part
        + StringFunctions.substring(text, Numerics.checkRange(start + count, Kind.INTEGER));
  }

  @SqlFunction(
      value = "normalize(text, text='NFC') -> text",
      doc = "The text in a Unicode normal form.")
  public static String normalize(String text, String form) {
    for (Normalizer.Form known : Normalizer.Form.values()) {
      if (known.name().equalsIgnoreCase(form)) {
        return Normalizer.normalize(text, known);
      }
    }
    throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "invalid normalization form: " + form);
  }

  static String asText(Object value, Expr operand, Formats formats) {
    return (String) requireNonNull(Casts.apply(value, operand.type(), SqlType.TEXT, true, formats));
  }

  private static String filling(long length, String fill) {
    if (length <= 0 || fill.isEmpty()) {
      return "";
    }
    int each = Strings.length(fill);
    return repeat(fill, length / each) + fill.substring(0, Strings.offset(fill, length % each));
  }
}
