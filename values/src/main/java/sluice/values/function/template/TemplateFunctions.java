package sluice.values.function.template;

import java.math.BigDecimal;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.function.Memo;
import sluice.values.function.SqlFunction;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Kind;
import sluice.values.type.Timestamps;

/** Writes and reads times and numbers by Postgres's templates. */
public final class TemplateFunctions {
  private static final String TIME = "Writes by a template such as `YYYY-MM-DD HH24:MI`.";
  private static final String NUMBER = "Writes by a template such as `FM999,990.00`.";

  private TemplateFunctions() {}

  @SqlFunction(value = "to_char(timestamp, text) -> text", doc = TIME)
  public static @Nullable String printTimestamp(
      long timestamp, String template, Memo<String, TimeTemplate> memo) {
    return print(timestamp, null, template, memo);
  }

  @SqlFunction(value = "to_char(timestamptz, text) -> text", doc = TIME)
  public static @Nullable String printInstant(
      long instant, String template, Formats formats, Memo<String, TimeTemplate> memo) {
    return print(instant, formats.zone(), template, memo);
  }

  @SqlFunction(value = "to_char(interval, text) -> text", doc = TIME)
  public static @Nullable String printInterval(
      Interval span, String template, Memo<String, TimeTemplate> memo) {
    return template.isEmpty()
        ? null
        : new TimePrinter(span).print(memo.get(template, TimeTemplate::parse));
  }

  @SqlFunction(value = "to_char(numeric, text) -> text", doc = NUMBER)
  public static String printNumeric(
      BigDecimal value, String template, Memo<String, NumberTemplate> memo) {
    return memo.get(template, NumberTemplate::new).print(value);
  }

  @SqlFunction(value = "to_char(int4|int8, text) -> text", doc = NUMBER)
  public static String printInteger(
      long value, String template, Memo<String, NumberTemplate> memo) {
    return printNumeric(BigDecimal.valueOf(value), template, memo);
  }

  @SqlFunction(value = "to_char(float4|float8, text) -> text", doc = NUMBER)
  public static String printFloat(
      double value, String template, Expr.Call call, Memo<String, NumberTemplate> memo) {
    if (!Double.isFinite(value)) {
      throw SqlException.unsupported("to_char of NaN or infinity", "Cast it to text.");
    }
    return memo.get(template, NumberTemplate::new)
        .print(value, call.operands().get(0).type().kind() == Kind.REAL ? 6 : 15);
  }

  @SqlFunction(
      value = "to_timestamp(text, text) -> timestamptz",
      doc = "Reads a timestamp by a template.")
  public static long readInstant(
      String text, String template, Formats formats, Memo<String, TimeTemplate> memo) {
    TimeFields fields = TimeScanner.scan(text, memo.get(template, TimeTemplate::parse));
    long time = fields.timeOfDay();
    return Timestamps.check(
        Timestamps.toInstant(Timestamps.of(fields.date(), time), fields.zone(formats.zone())));
  }

  @SqlFunction(value = "to_date(text, text) -> date", doc = "Reads a date by a template.")
  public static long readDate(String text, String template, Memo<String, TimeTemplate> memo) {
    TimeFields fields = TimeScanner.scan(text, memo.get(template, TimeTemplate::parse));
    // A time that is wrong is an error, though it has no part in the result.
    fields.timeOfDay();
    return Timestamps.checkDate(fields.date().toEpochDay());
  }

  @SqlFunction(value = "to_number(text, text) -> numeric", doc = "Reads a number by a template.")
  public static @Nullable BigDecimal readNumber(
      String text, String template, Memo<String, NumberTemplate> memo) {
    return template.isEmpty() ? null : memo.get(template, NumberTemplate::new).read(text);
  }

  private static @Nullable String print(
      long time, @Nullable ZoneId zone, String template, Memo<String, TimeTemplate> memo) {
    return template.isEmpty() || !Timestamps.isFinite(time)
        ? null
        : memo.get(template, TimeTemplate::parse).print(time, zone);
  }
}
