package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.engine.continuous.Pipeline;
import sluice.engine.continuous.plan.Dataflow;
import sluice.storage.Location;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Payload;
import sluice.storage.Stamp;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.parallel.OrderedTasks;
import sluice.values.plan.Plan;

/**
 * Reads one input of a query: first its backfill, which holds the rows that a table had when the
 * query was created, and then its relation's log.
 *
 * <p>A <i>block</i> is the rows of a stream between two multiples of {@link #BLOCK_ROWS}. Blocks
 * depend on offsets alone, so every run finds the same ones. They serve two ends:
 *
 * <ul>
 *   <li>Inputs that read the same stream <i>interleave</i>, a block at a time. A join of them then
 *       holds no more than its range of time, however large the commit.
 *   <li>A block whose rows are all of one commit can be fed as one batch, for which an aggregate
 *       emits one version of each group.
 * </ul>
 */
final class InputCursor {
  /** The commit of an input that has nothing to read. */
  static final long NOTHING = Long.MAX_VALUE;

  private static final int PAGE = 128;

  private static final int BLOCK_ROWS = 1 << 14;

  /** A larger block is not held in memory as one batch. */
  private static final long BLOCK_BYTES = 16 << 20;

  /** So many outputs cut a batch into pieces that are too small to repay their handling. */
  private static final int MANY_OUTPUTS = 6;

  private final Store store;
  private final int index;
  private final Dataflow.Input input;
  private final long backfill;
  private final Deque<LogEntry> fetched = new ArrayDeque<>();
  private final OrderedTasks<Decoded> decoding = new OrderedTasks<>();
  private Progress.Position position;
  private final boolean merges;
  private final boolean scatters;
  private final BatchSizer sizer;

  /** Whether an entry may be fed in parts. */
  private boolean divisible;

  /** The commit of the last rows that were fed. */
  private long lastCommit;

  private boolean interleaves;
  private boolean feedsWholeBlocks;

  /** The next entry, if a batch ended in the middle of it. */
  private @Nullable Decoded begun;

  private record Decoded(Changes changes, Timeline time) {}

  InputCursor(
      Store store, QueryDefinition query, int index, Progress.Position position, BatchSizer sizer) {
    this.sizer = sizer;
    this.store = store;
    this.index = index;
    this.position = position;
    input = query.plan().inputs().get(index);
    backfill = query.backfills().get(index);
    merges = query.plan().mayMergeVersions();
    scatters = query.plan().sinks().size() >= MANY_OUTPUTS;
  }

  Progress.Position position() {
    return position;
  }

  /** The commit of the next entry. A backfill comes before any commit. */
  long nextCommit() {
    if (isBackfilling()) {
      return 0;
    }
    if (fetched.isEmpty() && input.rows() instanceof Plan.Scan scan) {
      fetch(scan.relation(), position.next().entry());
    }
    return fetched.isEmpty() ? NOTHING : fetched.getFirst().stamp().commit();
  }

  /** A lower bound on {@link #nextCommit} that reads no disk. It is exact after a call of that. */
  long nextCommitAtLeast() {
    if (isBackfilling() || !fetched.isEmpty() || !(input.rows() instanceof Plan.Scan scan)) {
      return nextCommit();
    }
    LogTail tail = store.tail(scan.relation());
    long unread = tail.end().entry() - position.next().entry();
    return unread <= 0 ? NOTHING : unread == 1 ? tail.commit() : lastCommit;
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

  /**
   * Decides whether it reads by blocks. A stream with an inherited watermark is never read so,
   * because the row at which that watermark moves depends on how the rows were batched.
   */
  void chooseBlocks(List<InputCursor> all, Catalog catalog) {
    if (input.rows() instanceof Plan.Scan scan) {
      Relation relation = catalog.relation(scan.relation());
      divisible =
          relation.isStream()
              && (relation.watermark() == null
                  || relation.watermark().origin() == Relation.Origin.DECLARED);
      interleaves =
          divisible && all.stream().anyMatch(other -> other != this && readsSameLog(other));
      // Which messages of a topic share a commit depends on timing, and the versions must not.
      feedsWholeBlocks = divisible && (merges || scatters) && !relation.hasConnector();
    }
  }

  /** Whether it is a block behind another input that reads the same commit of the same stream. */
  boolean trails(InputCursor other) {
    return interleaves
        && readsSameLog(other)
        && nextCommit() == other.nextCommit()
        && block() < other.block();
  }

  private boolean readsSameLog(InputCursor other) {
    return input.rows() instanceof Plan.Scan own
        && other.input.rows() instanceof Plan.Scan scan
        && own.relation() == scan.relation()
        && input.lookup() == other.input.lookup();
  }

  private long block() {
    return position.next().offset() / BLOCK_ROWS;
  }

  /**
   * Feeds the next entry to the query, or as much of it as fits this block and one batch, and moves
   * past that.
   */
  void feed(Pipeline pipeline, StepOutputs outputs) {
    if (isBackfilling()) {
      feedBackfill(pipeline, outputs);
      return;
    }
    Relation relation = outputs.relation(((Plan.Scan) input.rows()).relation());
    Stamp stamp = fetched.getFirst().stamp();
    outputs.causedBy(stamp);
    lastCommit = stamp.commit();
    if (feedsWholeBlocks && (merges || sizer.rows() >= BLOCK_ROWS) && startsWholeBlock(relation)) {
      List<Decoded> parts = new ArrayList<>();
      for (long block = block(); block() == block; ) {
        parts.add(requireNonNull(takePart(relation, BLOCK_ROWS)));
      }
      Changes rows = Changes.concat(parts.stream().map(Decoded::changes).toList());
      Timeline time = Timeline.concat(parts.stream().map(Decoded::time).toList());
      if (merges) {
        pipeline.feedMerging(index, rows, time, stamp.time());
      } else {
        pipeline.feed(index, rows, time, stamp.time());
      }
      return;
    }
    long seen = position.watermark();
    boolean empty = fetched.getFirst().segment().rows() == 0;
    Decoded part = takePart(relation, sizer.rows());
    if (part != null) {
      sizer.measure(
          part.changes.rows().size(),
          () -> pipeline.feed(index, part.changes, part.time, stamp.time()));
    } else if (empty) {
      pipeline.advance(index, Timeline.of(seen, position.watermark()), stamp.time());
    }
  }

  /** Whether a block starts here whose rows are all of one commit. */
  private boolean startsWholeBlock(Relation relation) {
    long offset = position.next().offset();
    if (offset % BLOCK_ROWS != 0) {
      return false;
    }
    Stamp stamp = fetched.getFirst().stamp();
    while (fetched.getLast().stamp().equals(stamp)
        && endOf(fetched.getLast()) < offset + BLOCK_ROWS) {
      int known = fetched.size();
      fetch(relation.id(), fetched.getLast().number() + 1);
      if (fetched.size() == known) {
        return false;
      }
    }
    long bytes = 0;
    for (LogEntry entry : fetched) {
      bytes += entry.segment().payloadBytes();
      if (!entry.stamp().equals(stamp)
          || entry.hidden()
          || entry.segment().rows() == 0
          || bytes > BLOCK_BYTES) {
        return false;
      }
      if (endOf(entry) >= offset + BLOCK_ROWS) {
        return true;
      }
    }
    return false;
  }

  private static long endOf(LogEntry entry) {
    return entry.firstOffset() + entry.segment().rows();
  }

  /**
   * Moves past the next entry, or as much of it as fits this block and one batch, and returns those
   * rows if it has any for queries.
   */
  private @Nullable Decoded takePart(Relation relation, int most) {
    LogEntry entry = fetched.getFirst();
    int rows = entry.segment().rows();
    int from = (int) (position.next().offset() - entry.firstOffset());
    int to =
        (interleaves || feedsWholeBlocks) && !entry.hidden()
            ? (int) Math.min(rows, (block() + 1) * BLOCK_ROWS - entry.firstOffset())
            : rows;
    if (divisible && !entry.hidden()) {
      to = Math.min(to, from + most);
    }
    long closing = entry.closing();
    Decoded part = null;
    if (rows > 0 && !entry.hidden()) {
      Decoded next = begun != null ? begun : decodeNext(relation);
      begun = to < rows ? next : null;
      Timeline time =
          to - from == rows ? next.time : next.time.slice(from, to, position.watermark());
      closing = to < rows ? time.closing() : closing;
      part = new Decoded(next.changes.slice(from, to), time);
    }
    if (to == rows) {
      fetched.removeFirst();
    }
    position =
        new Progress.Position(
            Progress.Position.BACKFILLED,
            new LogTail.Place(entry.number() + (to == rows ? 1 : 0), entry.firstOffset() + to),
            closing);
    return part;
  }

  private Decoded decodeNext(Relation relation) {
    prefetch(relation);
    return decoding.isEmpty()
        ? decode(relation, fetched.getFirst(), position.watermark())
        : decoding.take();
  }

  /** Lets go of what was prefetched, at the end of a step. */
  void endStep() {
    decoding.clear();
    begun = null;
  }

  /** Hands to the idle cores the run of large entries that comes next. */
  private void prefetch(Relation relation) {
    long seen = position.watermark();
    int skip = decoding.size();
    for (LogEntry entry : fetched) {
      if (decoding.isFull()
          || fetched.size() == 1
          || entry.hidden()
          || entry.segment().location() instanceof Location.Inline) {
        return;
      }
      long opening = seen;
      if (skip-- <= 0) {
        decoding.add(true, entry.segment().payloadBytes(), () -> decode(relation, entry, opening));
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

  private void feedBackfill(Pipeline pipeline, StepOutputs outputs) {
    if (fetched.isEmpty()) {
      fetch(backfill, position.backfill());
    }
    LogEntry entry = fetched.pollFirst();
    if (entry == null) {
      outputs.commit().dropLog(backfill);
    } else {
      outputs.causedBy(entry.stamp());
      Batch rows = store.latest().payload(backfill, entry.segment()).all();
      pipeline.feed(
          index, Changes.of(rows), Timeline.still(Timeline.NO_WATERMARK), entry.stamp().time());
    }
    position =
        new Progress.Position(
            entry == null ? Progress.Position.BACKFILLED : entry.number() + 1,
            position.next(),
            position.watermark());
  }

  private boolean isBackfilling() {
    return position.backfill() != Progress.Position.BACKFILLED;
  }

  private void fetch(long log, long from) {
    long end = store.tail(log).end().entry();
    if (from < end) {
      fetched.addAll(store.latest().entries(log, from, end, PAGE));
    }
  }
}
