package sluice.database.session;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.planner.statement.SessionCommand;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TextFormat;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.SqlType;

/**
 * The rows that one {@code FETCH} takes from a cursor. On a subscription it waits until it has its
 * count or its timeout has passed; without a timeout, until it has a row.
 */
final class Fetch implements Cursor.Source {
  private static final long NO_TIMEOUT = -1;

  private final Cursor cursor;
  private final long timeoutNanos;
  private final long started = System.nanoTime();
  private long wanted;
  private boolean hasRows;

  private Fetch(Cursor cursor, long count, long timeoutNanos) {
    this.cursor = cursor;
    this.wanted = count;
    this.timeoutNanos = timeoutNanos;
  }

  static Cursor from(Cursor cursor, SessionCommand.Fetch command, Formats formats) {
    if (command.count() < 0) {
      throw new SqlException(
          SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE, "cursor can only scan forward");
    }
    if (command.count() == 0) {
      throw SqlException.unsupported("fetching the current row again", "Fetch one row or more.");
    }
    return new Cursor(
        cursor.fields(),
        new Fetch(cursor, command.count(), timeoutNanos(command.options(), formats)),
        () -> {},
        false);
  }

  @Override
  public @Nullable Batch poll(long maxWaitNanos) {
    long patience = patienceNanos();
    if (wanted == 0 || (patience == 0 && hasRows && timeoutNanos > 0)) {
      return null;
    }
    Batch batch = cursor.next(wanted, Math.min(patience, maxWaitNanos));
    if (batch == null || (batch.size() == 0 && patience == 0)) {
      return null;
    }
    wanted -= batch.size();
    hasRows |= batch.size() > 0;
    return batch;
  }

  /** How much longer rows are awaited. */
  private long patienceNanos() {
    if (!cursor.isEndless()) {
      return Long.MAX_VALUE;
    }
    if (timeoutNanos == NO_TIMEOUT) {
      return hasRows ? 0 : Long.MAX_VALUE;
    }
    return Math.max(0, timeoutNanos - (System.nanoTime() - started));
  }

  private static long timeoutNanos(Map<String, String> options, Formats formats) {
    for (String name : options.keySet()) {
      if (!name.equals("timeout")) {
        throw new SqlException(
                SqlState.INVALID_PARAMETER_VALUE, "unrecognized FETCH option \"" + name + "\"")
            .withHint("The only option is timeout, as in WITH (timeout = '1s').");
      }
    }
    String text = options.get("timeout");
    if (text == null) {
      return NO_TIMEOUT;
    }
    Interval timeout = (Interval) TextFormat.parse(SqlType.INTERVAL, text, formats);
    double micros =
        (timeout.months() * 30.0 + timeout.days()) * Interval.MICROS_PER_DAY + timeout.micros();
    if (micros < 0) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "timeout must not be negative");
    }
    return (long) (micros * 1000);
  }
}
