package sluice.database.run;

import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A query's place in the schedule. The {@link Scheduler}'s lock guards it. */
final class Slot {
  /** A full heap is often another statement's doing, so a step is tried this often in all. */
  private static final int TRIES_FOR_MEMORY = 3;

  /** Null until its first step, and after one that failed or was abandoned. */
  @Nullable QueryRunner runner;

  @Nullable Step step;
  @Nullable String failure;

  /** Whether the failure is a jar that is missing, which only pauses the query. */
  boolean lacksJar;

  /** Why the disk refused its last step. It keeps its place in the order of commits. */
  @Nullable SqlException refusal;

  /** Whether it waits for {@link Scheduler#resume} before it tries a step again. */
  boolean backingOff;

  /** Whether a change of the catalog keeps it from starting a step. */
  boolean stopped;

  /** Its pending commit as of its last committed step, or an earlier one if that is not known. */
  long pending;

  /** When it last started a step, counted in the steps of all queries. */
  long lastStep;

  /** Whether its last step took long. */
  boolean slow;

  private int memoryFailures;

  boolean isHanging() {
    return step != null && step.hanging != null;
  }

  boolean isReady() {
    return step == null && !backingOff && !stopped;
  }

  @Nullable Trouble trouble() {
    if (failure != null) {
      return new Trouble(lacksJar ? "paused" : "failed", failure);
    }
    if (refusal != null) {
      return new Trouble("waiting", String.valueOf(refusal.getMessage()));
    }
    return step == null || step.hanging == null ? null : new Trouble("hanging", step.hanging);
  }

  void succeed() {
    refusal = null;
    memoryFailures = 0;
  }

  /**
   * Stops the query, or has it back off if the cause may pass. Returns whether that is news: a full
   * disk refuses every try in the same way.
   */
  boolean fail(Throwable cause) {
    if (isRefusal(cause)) {
      boolean news = refusal == null;
      refusal = (SqlException) cause;
      backingOff = true;
      return news;
    }
    if (cause instanceof OutOfMemoryError && ++memoryFailures < TRIES_FOR_MEMORY) {
      backingOff = true;
      return true;
    }
    memoryFailures = 0;
    lacksJar = isMissingJar(cause);
    failure = cause instanceof SqlException ? cause.getMessage() : cause.toString();
    return true;
  }

  static boolean isRefusal(Throwable cause) {
    return cause instanceof SqlException coded
        && (coded.state() == SqlState.DISK_FULL || coded.state() == SqlState.IO_ERROR);
  }

  static boolean isMissingJar(Throwable cause) {
    return cause instanceof SqlException coded && coded.state() == SqlState.UNDEFINED_FILE;
  }
}
