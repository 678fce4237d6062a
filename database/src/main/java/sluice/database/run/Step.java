package sluice.database.run;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.concurrent.Latches;

/** A step that a query is taking. The {@link Scheduler}'s lock guards what changes in it. */
final class Step {
  final QueryGraph.Vertex vertex;
  final Slot slot;
  final QueryRunner runner;

  /** The last commit that it may work on. */
  final long limit;

  final Catalog catalog;

  /** Keeps others from editing its tables, so that each commit logs the rows it really replaces. */
  final Latches.Latch latch;

  final long startNanos;

  /** Whether it is expected to take long, as its query's last step did. */
  final boolean slow;

  /** Where it hangs in a user's function, if it does. */
  @Nullable String hanging;

  /** Whether its query has been stopped without it. It then runs out, and commits nothing. */
  boolean abandoned;

  Step(
      QueryGraph.Vertex vertex,
      Slot slot,
      long limit,
      Catalog catalog,
      Latches.Latch latch,
      long startNanos) {
    this.vertex = vertex;
    this.slot = slot;
    this.limit = limit;
    this.catalog = catalog;
    this.latch = latch;
    this.startNanos = startNanos;
    runner = requireNonNull(slot.runner);
    slow = slot.slow;
  }
}
