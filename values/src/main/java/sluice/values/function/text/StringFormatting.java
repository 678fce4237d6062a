package sluice.values.function.text;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.NumberText;
import sluice.values.format.TextFormat;
import sluice.values.function.SqlFunction;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.Strings;

/** Builds text from values of any type, and quotes it for SQL. */
public final class StringFormatting {
  private static final Pattern SPECIFIER =
      Pattern.compile(
          "%(?:%|(?:(?<position>\\d{1,9})\\$)?(?<left>-*)(?:(?<width>\\d{1,9})|(?<star>\\*)(?:(?<widthPosition>\\d{1,9})\\$)?)?(?<type>.?))",
          Pattern.DOTALL);
  private static final Pattern PLAIN_NAME = Pattern.compile("[a-z_][a-z\\d_]*");

  /** The words that Postgres does not take as a bare name in every place. */
  private static final Set<String> KEYWORDS =
      Set.of(
          """
      all analyse analyze and any array as asc asymmetric authorization between bigint
      binary bit boolean both case cast char character check coalesce collate collation
      column concurrently constraint create cross current_catalog current_date current_role
      current_schema current_time current_timestamp current_user dec decimal default
      deferrable desc distinct do else end except exists extract false fetch float for
      foreign freeze from full grant greatest group grouping having ilike in initially inner
      inout int integer intersect interval into is isnull join lateral leading least left
      like limit localtime localtimestamp national natural nchar none normalize not notnull
      null nullif numeric offset on only or order out outer overlaps overlay placing
      position precision primary real references returning right row select session_user
      setof similar smallint some substring symmetric table tablesample then time timestamp
      to trailing treat trim true union unique user using values varchar variadic verbose
      when where window with xmlattributes xmlconcat xmlelement xmlexists xmlforest
      xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable"""
              .split("\\s+"));

  private static final List<String> SIZE_UNITS = List.of("bytes", "kB", "MB", "GB", "TB", "PB");
  private static final BigDecimal LARGEST_SIZE = BigDecimal.valueOf(10 * 1024);

  private StringFormatting() {}

  @SqlFunction(value = "concat(any...) -> text", doc = "Joins the arguments that are not NULL.")
  public static String concat(List<@Nullable Object> values, Expr.Call call, Formats formats) {
    return concatWith("", values, call, formats);
  }

  @SqlFunction(
      value = "concat_ws(text, any...) -> text",
      doc = "Joins the arguments that are not NULL, with a separator.")
  public static String concatWith(
      String separator, List<@Nullable Object> values, Expr.Call call, Formats formats) {
    StringJoiner out = new StringJoiner(separator);
    for (String text : texts(values, call, formats)) {
      if (text != null) {
        Strings.checkLength(out.add(text).length());
      }
    }
    return out.toString();
  }

  @SqlFunction(
      value = "format(text) -> text",
      doc = "Fills a template with `%s` (text), `%I` (names) and `%L` (literals).")
  public static String format(String template) {
    return fill(template, List.of());
  }

  @SqlFunction(
      value = "format(text, any...) -> text",
      doc = "Fills a template with `%s` (text), `%I` (names) and `%L` (literals).")
  public static String format(
      String template, List<@Nullable Object> values, Expr.Call call, Formats formats) {
    return fill(template, texts(values, call, formats));
  }

  @SqlFunction(value = "quote_ident(text) -> text", doc = "Quotes a name, if it needs that.")
  public static String quoteName(String name) {
    return PLAIN_NAME.matcher(name).matches() && !KEYWORDS.contains(name)
        ? name
        : '"' + name.replace("\"", "\"\"") + '"';
  }

  @SqlFunction(value = "quote_literal(text) -> text", doc = "Quotes a value as a string literal.")
  public static String quoteLiteral(String text) {
    return (text.contains("\\") ? "E'" : "'") + text.replace("'", "''").replace("\\", "\\\\") + "'";
  }

  @SqlFunction(
      value = "quote_literal(anyelement) -> text",
      doc = "Quotes a value as a string literal.")
  public static String quoteLiteral(Object value, Expr.Call call, Formats formats) {
    return quoteLiteral(StringEditing.asText(value, call.operands().get(0), formats));
  }

  @SqlFunction(
      value = "quote_nullable(text|anyelement) -> text",
      doc = "Quotes a value as a string literal, or gives the word NULL.",
      strict = false)
  public static String quoteNullable(@Nullable Object value, Expr.Call call, Formats formats) {
    return value == null ? "NULL" : quoteLiteral(value, call, formats);
  }

  @SqlFunction(
      value = "pg_size_pretty(int8) -> text",
      doc = "A number of bytes in kB, MB, GB, TB or PB.")
  public static String prettySize(long bytes) {
    return prettySize(BigDecimal.valueOf(bytes));
  }

  @SqlFunction(
      value = "pg_size_pretty(numeric) -> text",
      doc = "A number of bytes in kB, MB, GB, TB or PB.")
  public static String prettySize(BigDecimal bytes) {
    BigDecimal size = bytes;
    int unit = 0;
    while (unit + 1 < SIZE_UNITS.size() && size.abs().compareTo(LARGEST_SIZE) >= 0) {
      size = bytes.divide(BigDecimal.valueOf(1L << 10 * ++unit), 0, RoundingMode.HALF_UP);
    }
    return size.toPlainString() + " " + SIZE_UNITS.get(unit);
  }

  private static String fill(String template, List<@Nullable String> arguments) {
    StringBuilder out = new StringBuilder();
    Matcher specifier = SPECIFIER.matcher(template);
    int copied = 0;
    int used = 0;
    for (; specifier.find(); copied = specifier.end()) {
      out.append(template, copied, specifier.start());
      if (specifier.group("type") == null) {
        out.append('%');
        continue;
      }
      long width = specifier.group("width") == null ? 0 : Long.parseLong(specifier.group("width"));
      if (specifier.group("star") != null) {
        used = position(specifier.group("widthPosition"), used, arguments);
        width =
            NumberText.parseInteger(
                Objects.requireNonNullElse(arguments.get(used - 1), "0"), Kind.INTEGER);
      }
      used = position(specifier.group("position"), used, arguments);
      String text = convert(specifier.group("type"), arguments.get(used - 1));
      String padding = StringEditing.repeat(" ", Math.abs(width) - Strings.length(text));
      Strings.checkLength(
          out.append(
                  width < 0 || !specifier.group("left").isEmpty() ? text + padding : padding + text)
              .length());
    }
    return out.append(template, copied, template.length()).toString();
  }

  private static int position(
      @Nullable String given, int previous, List<@Nullable String> arguments) {
    int position = given == null ? previous + 1 : Integer.parseInt(given);
    if (position == 0) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "format specifies argument 0, but arguments are numbered from 1");
    }
    if (position > arguments.size()) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "too few arguments for format()");
    }
    return position;
  }

  private static String convert(String type, @Nullable String text) {
    return switch (type) {
      case "s" -> text == null ? "" : text;
      case "L" -> text == null ? "NULL" : quoteLiteral(text);
      case "I" -> {
        if (text == null) {
          throw new SqlException(
              SqlState.NULL_VALUE_NOT_ALLOWED,
              "null values cannot be formatted as an SQL identifier");
        }
        yield quoteName(text);
      }
      default ->
          throw new SqlException(
                  SqlState.INVALID_PARAMETER_VALUE,
                  type.isEmpty()
                      ? "unterminated format() type specifier"
                      : "unrecognized format() type specifier \"" + type + "\"")
              .withHint("For a single \"%\" use \"%%\".");
    };
  }

  /** The output forms of the call's variadic arguments. */
  private static List<@Nullable String> texts(
      List<@Nullable Object> values, Expr.Call call, Formats formats) {
    List<@Nullable String> texts = new ArrayList<>();
    int first = call.operands().size() - values.size();
    for (Object value : values) {
      texts.add(
          value == null
              ? null
              : TextFormat.format(
                  call.operands().get(first + texts.size()).type(), value, formats));
    }
    return texts;
  }
}
