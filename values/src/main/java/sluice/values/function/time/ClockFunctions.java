package sluice.values.function.time;

import java.time.Clock;
import java.time.Instant;
import java.util.concurrent.locks.LockSupport;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.function.SqlFunction;
import sluice.values.function.Volatility;
import sluice.values.type.Interval;
import sluice.values.type.Timestamps;

/** The current time. In a continuous query, it is the time of the row's commit. */
public final class ClockFunctions {
  private static final long SLEEP_STEP_NANOS = 10_000_000;

  private ClockFunctions() {}

  @SqlFunction(
      value = "now|current_timestamp|transaction_timestamp|statement_timestamp() -> timestamptz",
      doc = "The start of the transaction.",
      volatility = Volatility.CLOCK)
  public static long now(Environment environment) {
    return environment.now();
  }

  @SqlFunction(
      value = "localtimestamp() -> timestamp",
      doc = "`now()` in the session's time zone.",
      volatility = Volatility.CLOCK)
  public static long localTimestamp(Environment environment) {
    return Timestamps.toLocal(environment.now(), environment.formats().zone());
  }

  @SqlFunction(
      value = "current_date() -> date",
      doc = "The date of `localtimestamp`.",
      volatility = Volatility.CLOCK)
  public static long currentDate(Environment environment) {
    return Timestamps.toDate(localTimestamp(environment));
  }

  @SqlFunction(
      value = "localtime() -> time",
      doc = "The time of day of `localtimestamp`.",
      volatility = Volatility.CLOCK)
  public static long localTime(Environment environment) {
    return Timestamps.timeOfDay(localTimestamp(environment));
  }

  @SqlFunction(
      value = "age(timestamp) -> interval",
      doc = "The age at the start of today.",
      volatility = Volatility.CLOCK)
  public static Interval age(long timestamp, Environment environment) {
    return DateTimeFunctions.age(Timestamps.ofDate(currentDate(environment)), timestamp);
  }

  @SqlFunction(
      value = "age(timestamptz) -> interval",
      doc = "The age at the start of today.",
      volatility = Volatility.CLOCK)
  public static Interval ageOfInstant(long instant, Environment environment) {
    return age(Timestamps.toLocal(instant, environment.formats().zone()), environment);
  }

  @SqlFunction(
      value = "clock_timestamp() -> timestamptz",
      doc = "The time of the call.",
      volatility = Volatility.VOLATILE)
  public static long clockTimestamp(Environment environment) {
    Clock clock = environment.formats().clock();
    if (clock == null) {
      return environment.now();
    }
    Instant now = clock.instant();
    return now.getEpochSecond() * Timestamps.SECOND + now.getNano() / 1000;
  }

  @SqlFunction(
      value = "pg_sleep(float8) -> text",
      doc = "Waits for a number of seconds, and returns empty text.",
      volatility = Volatility.VOLATILE)
  public static String sleep(double seconds, Environment environment) {
    long start = System.nanoTime();
    while (System.nanoTime() - start < seconds * 1e9) {
      environment.checkCancelled();
      if (Thread.currentThread().isInterrupted()) {
        throw new SqlException(SqlState.QUERY_CANCELED, "canceling statement due to user request");
      }
      LockSupport.parkNanos(SLEEP_STEP_NANOS);
    }
    return "";
  }

  @SqlFunction(
      value = {"_window_time(timestamp) -> timestamp", "_window_time(timestamptz) -> timestamptz"},
      doc = "Serves window_time: the last microsecond of the window with this end.")
  public static long windowTime(long end) {
    return Timestamps.isFinite(end) ? end - 1 : end;
  }
}
