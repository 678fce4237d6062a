package sluice.engine.window;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.stream.Stream;
import sluice.engine.aggregate.Accumulator;
import sluice.engine.aggregate.Aggregation;
import sluice.engine.codec.ByteReader;
import sluice.engine.codec.ByteWriter;
import sluice.engine.codec.RowCodec;
import sluice.engine.column.Batch;
import sluice.engine.dataflow.Chunk;
import sluice.engine.dataflow.Emitter;
import sluice.engine.dataflow.Node;
import sluice.engine.dataflow.Operator;
import sluice.engine.dataflow.Partitioner;
import sluice.engine.dataflow.Run;
import sluice.engine.dataflow.Stage;
import sluice.engine.dataflow.Timeline;
import sluice.engine.error.SqlException;
import sluice.engine.state.CachedState;
import sluice.engine.state.Keys;
import sluice.engine.state.StateStore;
import sluice.engine.state.Timers;

/**
 * Aggregates each session as its rows arrive, and so keeps none of them. Sessions that a row joins
 * are merged.
 */
public final class SessionAggregator extends Stage {
  private static final int TIMERS = 0;

  /** Key and end, to the start, the key's values and each accumulator. */
  private static final int SESSIONS = 1;

  /** The accumulators' groups: the session in hand, and one that is merged into it. */
  private static final int OWN = 0;

  private static final int OTHER = 1;

  private final Node.SessionAggregate node;
  private final Partitioner partitioner;
  private final Accumulator[] accumulators;
  private final CachedState state;
  private final Timers timers;
  private final Emitter out;
  private final ByteWriter scratch = new ByteWriter();

  private record Session(long start, long end, byte[] keyValues) {}

  public SessionAggregator(Run run, Node.SessionAggregate node, Operator next) {
    super(run, next);
    this.node = node;
    partitioner = Partitioner.forAggregates(node.partition(), node.calls());
    accumulators = new Aggregation(node.partition(), node.calls()).accumulators(false);
    Stream.of(accumulators).forEach(accumulator -> accumulator.grow(OTHER + 1));
    state = run.newState(true);
    timers = run.newTimers(state, TIMERS);
    out = new Emitter(node.fields(), next::accept);
  }

  /** A row exactly on a session's end may still join it, so the session closes one tick later. */
  @Override
  protected Timeline outputTime(Timeline input) {
    return input.behind(1);
  }

  @Override
  public void accept(Chunk all) {
    Partitioner.Keyed keyed = partitioner.apply(run, all);
    Chunk chunk = keyed.chunk();
    run.ledger().absorb(chunk);
    for (int row = 0; row < chunk.size(); row++) {
      close(time.at(chunk.position(row)));
      add(keyed, row);
    }
  }

  private void add(Partitioner.Keyed rows, int row) {
    long at = rows.chunk().rows().longs(node.time()).get(row);
    long until = Timeline.plus(at, node.gap());
    int position = rows.chunk().position(row);
    byte[] key = rows.key(row);
    byte[] sessions = Keys.in(SESSIONS, key);
    Session joined = null;
    for (StateStore.Entry entry : state.read(Keys.join(sessions, at), Keys.beyond(sessions), 2)) {
      if (new ByteReader(entry.value()).readSigned() <= until) {
        Session other = load(entry.key(), entry.value(), joined == null ? OWN : OTHER);
        if (node.early()) {
          emit(other, joined == null ? OWN : OTHER, position, true);
        }
        state.delete(entry.key());
        timers.cancel(other.end + 1, key);
        joined = joined == null ? other : merge(joined, other);
      }
    }
    Session session =
        joined == null
            ? new Session(
                at, until, RowCodec.encode(rows.values().project(0, node.partition().size()), row))
            : new Session(
                Math.min(at, joined.start), Math.max(until, joined.end), joined.keyValues);
    scratch.clear().writeSigned(session.start).writeSized(session.keyValues);
    for (Accumulator accumulator : accumulators) {
      if (joined == null) {
        accumulator.clear(OWN);
      }
      accumulator.add(rows.values(), row, OWN);
      accumulator.write(OWN, scratch);
    }
    state.put(Keys.join(sessions, session.end), scratch.toArray());
    timers.set(session.end + 1, key, new byte[0]);
    if (node.early()) {
      emit(session, OWN, position, false);
    }
  }

  private Session merge(Session earlier, Session later) {
    for (Accumulator accumulator : accumulators) {
      accumulator.merge(OWN, accumulator, OTHER);
    }
    return new Session(earlier.start, later.end, earlier.keyValues);
  }

  private Session load(byte[] key, byte[] stored, int group) {
    ByteReader in = new ByteReader(stored);
    Session session =
        new Session(in.readSigned(), Keys.numberAt(key, key.length - Long.BYTES), in.readSized());
    for (Accumulator accumulator : accumulators) {
      accumulator.clear(group);
      accumulator.read(group, in);
    }
    return session;
  }

  private void close(long watermark) {
    timers.fire(
        watermark,
        (due, partition, unused) -> {
          byte[] key = Keys.join(Keys.in(SESSIONS, partition), due - 1);
          if (!node.early()) {
            emit(load(key, requireNonNull(state.get(key)), OWN), OWN, time.reaching(due), false);
          }
          state.discard(key);
        });
  }

  private void emit(Session session, int group, int position, boolean retracts) {
    int keys = node.partition().size();
    RowCodec.read(new ByteReader(session.keyValues), out.row(), 0, keys);
    SqlException error = Accumulator.results(accumulators, group, out.row(), keys);
    out.appendLong(keys + accumulators.length, session.start);
    out.appendLong(keys + accumulators.length + 1, session.end);
    if (error == null) {
      out.emit(position, retracts);
    } else {
      out.fail(position, retracts, error, run);
    }
  }

  @Override
  protected void drain() {
    close(time.closing());
    out.flush();
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return partitioner.rehearse(run, rows);
  }
}
