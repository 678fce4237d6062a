package sluice.planner.bind;

import static java.util.Objects.requireNonNull;
import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.SYNTAX_ERROR;

import java.math.BigDecimal;
import java.util.List;
import java.util.concurrent.TimeUnit;
import sluice.parser.syntax.Term;
import sluice.parser.syntax.TypeName;
import sluice.values.expression.Constants;
import sluice.values.format.IntervalParser;
import sluice.values.format.TextFormat;
import sluice.values.format.TimeUnitName;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.SqlType;

/** Types the literals that have a type of their own. */
final class Literals {
  private static final int SURE_INTEGER_DIGITS = 9;
  private static final List<String> UNITS =
      List.of("year", "month", "day", "hour", "minute", "second");

  private Literals() {}

  static Expr of(Term.Literal literal, int position) {
    return switch (literal.kind()) {
      case STRING -> new Expr.Constant(SqlType.UNKNOWN, literal.text());
      case NULL -> Conversions.nullOf(SqlType.UNKNOWN);
      case BOOLEAN -> literal.text().equals("true") ? Expr.TRUE : Expr.FALSE;
      case NUMBER -> number(literal.text(), position);
    };
  }

  static Expr integer(int value) {
    return new Expr.Constant(SqlType.INTEGER, Integer.toString(value));
  }

  static Expr text(String value) {
    return new Expr.Constant(SqlType.TEXT, value);
  }

  /** The narrowest of integer, bigint and numeric that holds the number. */
  private static Expr number(String text, int position) {
    boolean whole = text.indexOf('.') < 0 && text.indexOf('e') < 0 && text.indexOf('E') < 0;
    if (whole && text.length() <= SURE_INTEGER_DIGITS) {
      return integer(Integer.parseInt(text));
    }
    BigDecimal value =
        (BigDecimal)
            Errors.at(position, () -> TextFormat.parse(SqlType.NUMERIC, text, Formats.CANONICAL));
    int bits = whole ? value.toBigInteger().bitLength() : Long.SIZE;
    return bits < Long.SIZE
        ? new Expr.Constant(
            bits < Integer.SIZE ? SqlType.INTEGER : SqlType.BIGINT, value.toPlainString())
        : Constants.of(SqlType.NUMERIC, value);
  }

  /**
   * An interval with units, as in {@code INTERVAL '1:30' MINUTE TO SECOND}. The last unit is that
   * of a bare number, and anything smaller is dropped.
   */
  static Expr interval(String text, TypeName type) {
    List<String> fields = type.fields();
    String last = fields.get(fields.size() - 1);
    int from = UNITS.indexOf(fields.get(0));
    int to = UNITS.indexOf(last);
    if (fields.size() == 2 && (from >= to || from < 2 && to >= 2)) {
      throw error(
          SYNTAX_ERROR, type.position(), "invalid interval units: %s TO %s", fields.get(0), last);
    }

    // A precision counts fractional digits only after SECOND. Elsewhere it is Flink's count of
    // leading digits, which limits nothing.
    SqlType result = last.equals("second") ? TypeNames.resolve(type) : SqlType.INTERVAL;
    Interval value =
        Intervals.fit(
            IntervalParser.parse(
                text,
                requireNonNull(TimeUnitName.find(last)),
                fields.equals(List.of("minute", "second"))),
            result);
    long micros = value.micros();
    return Constants.of(
        result,
        switch (last) {
          case "year" -> new Interval(value.months() / 12 * 12, 0, 0);
          case "month" -> new Interval(value.months(), 0, 0);
          case "day" -> new Interval(value.months(), value.days(), 0);
          case "hour" ->
              new Interval(
                  value.months(), value.days(), micros - micros % TimeUnit.HOURS.toMicros(1));
          case "minute" ->
              new Interval(
                  value.months(), value.days(), micros - micros % TimeUnit.MINUTES.toMicros(1));
          default -> value;
        });
  }
}
