package sluice.database.run;

import java.util.ArrayDeque;
import java.util.Deque;
import sluice.database.catalog.QueryDefinition;
import sluice.engine.catalog.Relation;
import sluice.engine.column.Batch;
import sluice.engine.dataflow.Changes;
import sluice.engine.dataflow.Dataflow;
import sluice.engine.dataflow.Timeline;
import sluice.engine.operator.Pipeline;
import sluice.engine.parallel.Ahead;
import sluice.engine.plan.Plan;
import sluice.storage.Location;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Payload;
import sluice.storage.Store;

/** Reads one input of a query: its seed, if it has one, and then its relation's log. */
final class InputCursor {
  /** The commit of an input that has nothing to read. */
  static final long NOTHING = Long.MAX_VALUE;

  private static final int PAGE = 128;

  private final Store store;
  private final int index;
  private final Dataflow.Input input;
  private final long seed;
  private final Deque<LogEntry> ahead = new ArrayDeque<>();
  private final Ahead<Decoded> decoding = new Ahead<>();
  private Progress.Position position;

  private record Decoded(Changes changes, Timeline time) {}

  InputCursor(Store store, QueryDefinition query, int index, Progress.Position position) {
    this.store = store;
    this.index = index;
    this.position = position;
    input = query.plan().inputs().get(index);
    seed = query.seeds().get(index);
  }

  Progress.Position position() {
    return position;
  }

  /** The commit of the next entry. A seed comes before any commit. */
  long nextCommit() {
    if (isSeeding()) {
      return 0;
    }
    if (ahead.isEmpty() && input.rows() instanceof Plan.Scan scan) {
      fetch(scan.relation(), position.next().entry());
    }
    return ahead.isEmpty() ? NOTHING : ahead.getFirst().stamp().commit();
  }

  /**
   * Within a commit, the tables of lookup joins come first, and then the inputs in written order.
   */
  boolean comesBefore(InputCursor other) {
    long commit = nextCommit();
    return commit != other.nextCommit()
        ? commit < other.nextCommit()
        : input.lookup() && !other.input.lookup();
  }

  /** Feeds the next entry to the query, and moves past it. */
  void feed(Pipeline pipeline, StepOutputs outputs) {
    if (isSeeding()) {
      feedSeed(pipeline, outputs);
      return;
    }
    Relation relation = outputs.relation(((Plan.Scan) input.rows()).relation());
    decodeAhead(relation);
    LogEntry entry = ahead.removeFirst();
    long time = entry.stamp().time();
    outputs.causedBy(entry.stamp());
    if (entry.segment().rows() == 0) {
      pipeline.advance(index, Timeline.of(position.watermark(), entry.closing()), time);
    } else if (!entry.hidden()) {
      Decoded next =
          decoding.isEmpty() ? decode(relation, entry, position.watermark()) : decoding.take();
      pipeline.feed(index, next.changes, next.time, time);
    }
    position =
        new Progress.Position(
            Progress.Position.SEEDED,
            new LogTail.Place(entry.number() + 1, entry.firstOffset() + entry.segment().rows()),
            entry.closing());
  }

  /** Lets go of what was decoded ahead, at the end of a step. */
  void rest() {
    decoding.clear();
  }

  /** Hands to the idle cores the run of large entries that comes next. */
  private void decodeAhead(Relation relation) {
    long seen = position.watermark();
    int skip = decoding.size();
    for (LogEntry entry : ahead) {
      if (decoding.isFull()
          || ahead.size() == 1
          || entry.hidden()
          || entry.segment().location() instanceof Location.Inline) {
        return;
      }
      long opening = seen;
      if (skip-- <= 0) {
        decoding.add(true, () -> decode(relation, entry, opening));
      }
      seen = entry.closing();
    }
  }

  private Decoded decode(Relation relation, LogEntry entry, long seen) {
    Payload payload = store.latest().payload(relation.id(), entry.segment());
    Batch rows =
        payload.columns(relation, ((Plan.Scan) input.rows()).columns(), entry.firstOffset());
    return new Decoded(
        new Changes(rows, payload.flags(), null, entry.closing()),
        relation.watermark() == null
            ? Timeline.still(Timeline.NO_WATERMARK)
            : entry.timeline(seen, relation.watermark(), payload, rows, input.time()));
  }

  private void feedSeed(Pipeline pipeline, StepOutputs outputs) {
    if (ahead.isEmpty()) {
      fetch(seed, position.seed());
    }
    LogEntry entry = ahead.pollFirst();
    if (entry == null) {
      outputs.commit().dropLog(seed);
    } else {
      outputs.causedBy(entry.stamp());
      Batch rows = store.latest().payload(seed, entry.segment()).all();
      pipeline.feed(
          index, Changes.of(rows), Timeline.still(Timeline.NO_WATERMARK), entry.stamp().time());
    }
    position =
        new Progress.Position(
            entry == null ? Progress.Position.SEEDED : entry.number() + 1,
            position.next(),
            position.watermark());
  }

  private boolean isSeeding() {
    return position.seed() != Progress.Position.SEEDED;
  }

  private void fetch(long log, long from) {
    long end = store.tail(log).end().entry();
    if (from < end) {
      ahead.addAll(store.latest().entries(log, from, end, PAGE));
    }
  }
}
