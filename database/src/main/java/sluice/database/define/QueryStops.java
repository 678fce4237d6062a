package sluice.database.define;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.concurrent.Threads;
import sluice.database.request.Request;
import sluice.database.run.Barrier;
import sluice.database.run.Scheduler;
import sluice.values.error.Notice;
import sluice.values.expression.Environment;

/**
 * Publishes a change of the catalog that some queries must stand still for, after they have caught
 * up. That can take long, so the catalog is not locked meanwhile: the change is drafted once to
 * learn which queries it concerns, and again when they stand at a barrier.
 */
final class QueryStops {
  /**
   * How long queries are held while the catalog is busy. Whoever is changing it may be waiting for
   * one of them to pass a later commit.
   */
  private static final long LOCK_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final Threads threads;

  /**
   * A change that has been written into an edit.
   *
   * @param awaited the queries that first finish the commits acknowledged so far
   * @param stopped the queries that must not be in a step when it is published
   * @param publish publishes the edit
   */
  record Draft(Set<Long> awaited, Set<Long> stopped, Runnable publish) {}

  QueryStops(CatalogStore catalogs, Scheduler scheduler, Threads threads) {
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.threads = threads;
  }

  /**
   * A query that hangs, or whose step the disk refuses, is stopped where it is.
   *
   * @param nanos how long the queries have to catch up before they, too, are stopped where they are
   * @param drafter may be called several times; only the notices of its last draft are sent
   */
  void publish(Request request, long nanos, BiFunction<CatalogStore.Edit, Request, Draft> drafter) {
    Environment environment = request.environment();
    List<Notice> notices = new ArrayList<>();
    Request drafting = request.withNotices(notices::add);
    try {
      Set<Long> awaited;
      try (CatalogStore.Edit edit = catalogs.edit(environment::checkCancelled)) {
        awaited = tryPublish(drafter.apply(edit, drafting), Set.of());
      }
      while (!awaited.isEmpty()) {
        notices.clear();
        Set<Long> held = awaited;
        try (Barrier barrier = scheduler.barrier(List.of(), query -> held.contains(query.id()))) {
          barrier.hold(environment, nanos);
          if (held.stream().noneMatch(scheduler::isRefused)) {
            barrier.requireDisk();
          }
          try (CatalogStore.Edit edit = tryEdit(environment)) {
            if (edit != null) {
              awaited = tryPublish(drafter.apply(edit, drafting), held);
            }
          }
        }
      }
    } finally {
      notices.forEach(request.notices());
    }
  }

  /** Returns the queries that must be held for the next try, or none if the draft is published. */
  private Set<Long> tryPublish(Draft draft, Set<Long> held) {
    if (!held.containsAll(draft.awaited)) {
      return draft.awaited;
    }
    scheduler.whileStopped(draft.stopped, draft.publish);
    return Set.of();
  }

  private CatalogStore.@Nullable Edit tryEdit(Environment environment) {
    long start = threads.nanoTime();
    return catalogs.tryEdit(
        () -> {
          environment.checkCancelled();
          return threads.nanoTime() - start > LOCK_NANOS;
        });
  }

  static Set<Long> ids(Stream<QueryDefinition> queries) {
    return queries.map(QueryDefinition::id).collect(Collectors.toSet());
  }
}
