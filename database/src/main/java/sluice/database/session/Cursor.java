package sluice.database.session;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.database.read.Subscription;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;

/**
 * A place in the rows of a result or a subscription. It frees its source as soon as the rows end.
 */
final class Cursor implements AutoCloseable {
  /** A number of rows that stands for all. */
  static final long ALL = Long.MAX_VALUE;

  /** How long one wait lasts, and so how soon a statement notices that it has been cancelled. */
  static final long WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final Batch NOTHING_YET = new Batch(0);

  /** Rows that may be yet to come. */
  interface Source {
    /** The next rows, which are none if none came in time; null at the end. */
    @Nullable Batch poll(long timeoutNanos);
  }

  private final List<Field> fields;
  private final Source source;
  private final Runnable release;
  private final boolean endless;
  private Batch current = NOTHING_YET;
  private int taken;
  private boolean ended;
  private boolean broken;

  Cursor(List<Field> fields, Source source, Runnable release, boolean endless) {
    this.fields = fields;
    this.source = source;
    this.release = release;
    this.endless = endless;
  }

  static Cursor over(List<Field> fields, BatchSource rows) {
    return new Cursor(fields, timeout -> rows.next(), rows::close, false);
  }

  static Cursor over(Subscription subscription) {
    return new Cursor(
        subscription.fields(),
        timeout -> Objects.requireNonNullElse(subscription.poll(timeout), NOTHING_YET),
        subscription::close,
        true);
  }

  List<Field> fields() {
    return fields;
  }

  /** Whether the rows are those of a subscription. */
  boolean isEndless() {
    return endless;
  }

  boolean hasEnded() {
    return ended;
  }

  /** As {@link Source#poll}, giving at most {@code limit} rows. */
  @Nullable Batch next(long limit, long timeoutNanos) {
    if (broken) {
      throw new SqlException(
          SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE, "the cursor cannot be read after an error");
    }
    if (taken == current.size() && !ended) {
      broken = true;
      Batch batch = source.poll(timeoutNanos);
      broken = false;
      current = Objects.requireNonNullElse(batch, NOTHING_YET);
      taken = 0;
      if (batch == null) {
        close();
      }
    }
    if (ended) {
      return null;
    }
    int from = taken;
    taken += (int) Math.min(limit, current.size() - from);
    return taken - from == current.size() ? current : current.slice(from, taken);
  }

  /**
   * Hands over up to {@code limit} rows and returns their number. A limited read of a subscription
   * ends early once it has some rows and no more are ready.
   *
   * @param beforeWaiting runs when no rows are ready
   */
  long drain(long limit, Consumer<Batch> rows, Runnable beforeWaiting, Cancellation cancellation) {
    long count = 0;
    long timeout = 0;
    while (count < limit) {
      cancellation.check();
      Batch batch = next(limit - count, timeout);
      if (batch == null) {
        break;
      }
      if (batch.size() > 0) {
        rows.accept(batch);
        count += batch.size();
        timeout = 0;
      } else if (endless && limit != ALL && count > 0) {
        break;
      } else {
        if (endless) {
          beforeWaiting.run();
        }
        timeout = WAIT_NANOS;
      }
    }
    return count;
  }

  @Override
  public void close() {
    if (!ended) {
      ended = true;
      release.run();
    }
  }
}
