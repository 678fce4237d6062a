package sluice.database.run;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.catalog.QueryDefinition;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A query's place in the schedule. The {@link Scheduler}'s lock guards it. */
final class Slot {
  private static final Logger LOG = LoggerFactory.getLogger(Slot.class);

  @Nullable QueryRunner runner;
  @Nullable String failure;
  boolean stepping;

  /** Whether the failure is a jar that is missing, which only pauses the query. */
  boolean lacksJar;

  /** Why the disk refused its last step. It keeps its place in the order of commits. */
  @Nullable SqlException refusal;

  /** Whether it waits for {@link Scheduler#resume} before it tries that step again. */
  boolean backingOff;

  /** Where the step in hand hangs. */
  @Nullable String hanging;

  /** The earliest commit that it has yet to finish, as of its last committed step. */
  long pending;

  /** When it last started a step, counted in the steps of all queries. */
  long lastStep;

  /** Whether it is in a step that will end by itself. */
  boolean isWorking() {
    return stepping && hanging == null;
  }

  @Nullable Trouble trouble() {
    if (failure != null) {
      return new Trouble(lacksJar ? "paused" : "failed", failure);
    }
    if (refusal != null) {
      return new Trouble("waiting", String.valueOf(refusal.getMessage()));
    }
    return hanging == null ? null : new Trouble("hanging", hanging);
  }

  /** Stops the query, or has it back off if the disk has refused its step. */
  void fail(QueryDefinition query, Throwable cause) {
    if (stepping
        && cause instanceof SqlException coded
        && (coded.state() == SqlState.DISK_FULL || coded.state() == SqlState.IO_ERROR)) {
      if (refusal == null) {
        LOG.warn("{} waits for the disk: {}", query.describe(), cause.getMessage());
      }
      refusal = coded;
      backingOff = true;
      return;
    }
    lacksJar = cause instanceof SqlException coded && coded.state() == SqlState.UNDEFINED_FILE;
    if (lacksJar) {
      LOG.warn("{} is paused: {}", query.describe(), cause.getMessage());
    } else {
      LOG.error("{} has stopped", query.describe(), cause);
    }
    failure = cause instanceof SqlException ? cause.getMessage() : cause.toString();
  }
}
