package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;

/**
 * Where each query stands, and how far it may go: the {@link Scheduler}'s invariant as arithmetic.
 * It starts no thread and reads no disk. The scheduler's lock guards it.
 */
final class Schedule {
  private final Map<Long, Slot> slots = new HashMap<>();
  private final List<Barrier> barriers = new ArrayList<>();
  private volatile QueryGraph graph;

  /** A query that has work which it may do, up to a limit. */
  record Candidate(QueryGraph.Vertex vertex, Slot slot, long limit) {}

  Schedule(QueryGraph graph) {
    this.graph = graph;
  }

  /** Needs no lock. */
  QueryGraph graph() {
    return graph;
  }

  Slot slot(QueryGraph.Vertex vertex) {
    return requireNonNull(slots.get(vertex.query.id()));
  }

  Map<Long, Slot> slots() {
    return slots;
  }

  List<Barrier> barriers() {
    return barriers;
  }

  /** Takes on a new catalog, and hands over the slots of the queries that it drops or pauses. */
  void install(Catalog catalog, QueryGraph next, BiConsumer<Long, Slot> ended) {
    graph = next;
    for (long id : List.copyOf(slots.keySet())) {
      if (catalog.query(id).map(QueryDefinition::paused).orElse(true)) {
        ended.accept(id, requireNonNull(slots.remove(id)));
      }
    }
    catalog.queries().forEach(query -> slots.computeIfAbsent(query.id(), id -> new Slot()));
    barriers.forEach(Barrier::choose);
  }

  /** The queries that could start a step, by rank, when this is the last commit written. */
  List<Candidate> candidates(long written) {
    long[] frontiers = frontiers();
    List<Candidate> found = new ArrayList<>();
    for (QueryGraph.Vertex vertex : graph.ordered()) {
      Slot slot = slot(vertex);
      if (isActive(vertex) && slot.isReady() && slot.pending <= written) {
        long limit = limit(vertex, frontiers, written);
        if (limit >= slot.pending) {
          found.add(new Candidate(vertex, slot, limit));
        }
      }
    }
    return found;
  }

  /**
   * A query's pending commit, or {@link InputCursor#NOTHING}. Where only the disk could tell, it is
   * a lower bound. That errs on the safe side, and the query's next step finds the true number.
   */
  long pending(QueryGraph.Vertex vertex) {
    Slot slot = slot(vertex);
    if (!isActive(vertex)) {
      return InputCursor.NOTHING;
    }
    if (slot.step == null && slot.runner != null) {
      slot.pending = slot.runner.pendingAtLeast();
    }
    return slot.pending;
  }

  /** By rank. */
  private long[] frontiers() {
    long[] frontiers = new long[graph.ordered().size()];
    for (QueryGraph.Vertex vertex : graph.ordered()) {
      long frontier = InputCursor.NOTHING;
      if (isActive(vertex) && !slot(vertex).isHanging()) {
        frontier = pending(vertex);
        for (QueryGraph.Vertex feeder : vertex.upstream) {
          frontier = Math.min(frontier, frontiers[feeder.rank]);
        }
      }
      frontiers[vertex.rank] = frontier;
    }
    return frontiers;
  }

  private long limit(QueryGraph.Vertex vertex, long[] frontiers, long written) {
    long limit = written;
    for (QueryGraph.Vertex feeder : vertex.upstream) {
      limit = Math.min(limit, frontiers[feeder.rank] - 1);
    }
    for (QueryGraph.Vertex other : vertex.sharing) {
      if (slot(other).isHanging() && !Collections.disjoint(other.tables, vertex.tables)) {
        return -1;
      }
      limit = Math.min(limit, frontiers[other.rank] - (other.rank < vertex.rank ? 1 : 0));
    }
    for (Barrier barrier : barriers) {
      limit = Math.min(limit, barrier.limit(vertex));
    }
    return limit;
  }

  private boolean isActive(QueryGraph.Vertex vertex) {
    return !vertex.query.paused() && slot(vertex).failure == null;
  }
}
