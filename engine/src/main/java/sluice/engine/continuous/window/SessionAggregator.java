package sluice.engine.continuous.window;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import sluice.engine.aggregate.Accumulator;
import sluice.engine.continuous.groupby.GroupShape;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.continuous.state.Timers;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.RowCodec;
import sluice.values.error.SqlException;

/**
 * Aggregates each session as its rows arrive, and so keeps none of them. Sessions that a row joins
 * are merged.
 */
public final class SessionAggregator extends Stage {
  private static final int TIMERS = 0;

  /** Key and end, to the start, the key's values and each accumulator. */
  private static final int SESSIONS = 1;

  /** The accumulators' group for a session that closes or is merged. The others are open. */
  private static final int PASSING = 0;

  private final Ledger ledger;
  private final Exits exits;
  private final Node.SessionAggregate node;
  private final Partitioner partitioner;
  private final Accumulator[] accumulators;
  private final boolean overflows;
  private final CachedState state;
  private final Timers timers;
  private final Emitter out;
  private final ByteWriter scratch = new ByteWriter();

  /** For each key of the chunk in hand, the session of its last row, which is out of the state. */
  private final Map<ByteBuffer, Session> open = new HashMap<>();

  /** No open session ends before this. */
  private long firstEnd = Long.MAX_VALUE;

  private static final class Session {
    final byte[] keyValues;
    final int group;
    long start;
    long end;

    /** No later session of its key starts before this. */
    long next = Long.MAX_VALUE;

    Session(long start, long end, byte[] keyValues, int group) {
      this.start = start;
      this.end = end;
      this.keyValues = keyValues;
      this.group = group;
    }
  }

  public SessionAggregator(OperatorContext context, Node.SessionAggregate node, Operator next) {
    super(next);
    ledger = context.ledger();
    exits = context.exits();
    this.node = node;
    partitioner = Partitioner.forAggregates(context, node.partition(), node.calls());
    GroupShape shape = GroupShape.of(context, node.partition(), node.calls(), false, node.early());
    accumulators = shape.aggregation().accumulators(false, shape.overflow());
    overflows = shape.overflow() != null;
    Stream.of(accumulators).forEach(accumulator -> accumulator.grow(PASSING + 1));
    state = context.states().newState(true);
    timers = context.deadlines().newTimers(state, TIMERS);
    out = new Emitter(node.fields(), next::accept);
  }

  /** A row exactly on a session's end may still join it, so the session closes one tick later. */
  @Override
  protected Timeline outputTime(Timeline input) {
    return input.behind(1);
  }

  @Override
  public void accept(Chunk chunk) {
    partitioner.run(chunk, this::take);
  }

  private void take(Partitioner.Keyed keyed) {
    Chunk chunk = keyed.chunk();
    ledger.absorb(chunk);
    for (int row = 0; row < chunk.size(); row++) {
      long watermark = time.at(chunk.position(row));
      if (watermark > firstEnd) {
        storeOpen();
      }
      close(watermark);
      add(keyed, row);
    }
    storeOpen();
  }

  private void add(Partitioner.Keyed rows, int row) {
    long at = rows.chunk().rows().longs(node.time()).get(row);
    long until = Timeline.plus(at, node.gap());
    int position = rows.chunk().position(row);
    ByteBuffer key = ByteBuffer.wrap(rows.key(row));
    Session session = open.get(key);
    if (session != null && session.start <= at && at <= session.end && until < session.next) {
      emitEarly(session, position, true);
    } else {
      if (session != null) {
        store(key.array(), session);
      }
      session = take(key.array(), rows, row, at, session == null ? open.size() + 1 : session.group);
      open.put(key, session);
    }
    session.start = Math.min(at, session.start);
    session.end = Math.max(until, session.end);
    firstEnd = Math.min(firstEnd, session.end);
    for (Accumulator accumulator : accumulators) {
      accumulator.add(rows.values(), row, session.group);
    }
    emitEarly(session, position, false);
  }

  /** Takes the sessions that a row touches out of the state, as one; or starts one for it. */
  private Session take(byte[] key, Partitioner.Keyed rows, int row, long at, int group) {
    for (Accumulator accumulator : accumulators) {
      accumulator.grow(group + 1);
    }
    byte[] sessions = Keys.in(SESSIONS, key);
    Session joined = null;
    long after = Long.MAX_VALUE;
    for (StateStore.Entry entry : state.read(Keys.join(sessions, at), Keys.beyond(sessions), 2)) {
      long start = new ByteReader(entry.value()).readSigned();
      if (start > Timeline.plus(at, node.gap())) {
        after = start;
        break;
      }
      Session found = load(entry.key(), entry.value(), joined == null ? group : PASSING);
      emitEarly(found, rows.chunk().position(row), true);
      state.delete(entry.key());
      timers.cancel(found.end + 1, key);
      if (joined == null) {
        joined = found;
      } else {
        merge(joined, found);
        after = found.end;
      }
    }
    if (joined == null) {
      byte[] keyValues = RowCodec.encode(rows.values().project(0, node.partition().size()), row);
      joined = new Session(at, at, keyValues, group);
    }
    joined.next = after;
    return joined;
  }

  private void merge(Session earlier, Session later) {
    for (Accumulator accumulator : accumulators) {
      accumulator.absorb(earlier.group, later.group);
    }
    earlier.end = later.end;
  }

  private void storeOpen() {
    open.forEach((key, session) -> store(key.array(), session));
    open.clear();
    firstEnd = Long.MAX_VALUE;
  }

  /** Puts a session into the state, and empties its group. */
  private void store(byte[] key, Session session) {
    scratch.clear().writeSigned(session.start).writeSized(session.keyValues);
    for (Accumulator accumulator : accumulators) {
      accumulator.write(session.group, scratch);
      accumulator.clear(session.group);
    }
    state.put(Keys.join(Keys.in(SESSIONS, key), session.end), scratch.toArray());
    timers.set(session.end + 1, key, new byte[0]);
  }

  private Session load(byte[] key, byte[] stored, int group) {
    ByteReader in = new ByteReader(stored);
    Session session =
        new Session(
            in.readSigned(), Keys.numberAt(key, key.length - Long.BYTES), in.readSized(), group);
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
          if (!node.early() || overflows) {
            Session session = load(key, requireNonNull(state.get(key)), PASSING);
            if (!node.early()) {
              emit(session, time.reaching(due), false);
            }
            for (Accumulator accumulator : accumulators) {
              accumulator.free(PASSING);
            }
          }
          state.discard(key);
        });
  }

  private void emitEarly(Session session, int position, boolean retracts) {
    if (node.early()) {
      emit(session, position, retracts);
    }
  }

  private void emit(Session session, int position, boolean retracts) {
    int keys = node.partition().size();
    RowCodec.read(new ByteReader(session.keyValues), out.row(), 0, keys);
    SqlException error = Accumulator.results(accumulators, session.group, out.row(), keys);
    out.appendLong(keys + accumulators.length, session.start);
    out.appendLong(keys + accumulators.length + 1, session.end);
    if (error == null) {
      out.emit(position, retracts);
    } else {
      out.fail(position, retracts, error, exits);
    }
  }

  @Override
  protected void drain() {
    close(time.closing());
    out.flush();
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return partitioner.rehearse(rows);
  }
}
