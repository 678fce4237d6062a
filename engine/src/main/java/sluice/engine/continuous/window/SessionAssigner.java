package sluice.engine.continuous.window;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Sequence;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.runtime.Waiting;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.continuous.state.Timers;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.changelog.Timeline;
import sluice.values.column.LongColumn;
import sluice.values.column.Selection;

/** Keeps the rows of each open session, and hands them on with its bounds. */
public final class SessionAssigner extends Stage {
  private static final int TIMERS = 0;

  /** Key and end, to the start. */
  private static final int SESSIONS = 1;

  /** Key, time and arrival, to the row. */
  private static final int ROWS = 2;

  private final Ledger ledger;
  private final Sequence sequence;
  private final Node.Sessions node;
  private final Partitioner partitioner;
  private final CachedState state;
  private final Timers timers;
  private final Emitter out;
  private final int width;

  private record Session(long start, long end) {}

  public SessionAssigner(OperatorContext context, Node.Sessions node, Operator next) {
    super(next);
    ledger = context.ledger();
    sequence = context.sequence();
    this.node = node;
    partitioner = new Partitioner(context, node.partition(), List.of());
    state = context.states().newState(true);
    timers = context.deadlines().newTimers(state, TIMERS);
    out = new Emitter(node.fields(), next::accept);
    width = node.input().fields().size();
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
    LongColumn times = chunk.rows().longs(node.time());
    long[] ends = new long[chunk.size()];
    Arrays.setAll(ends, row -> Timeline.plus(times.get(row), node.gap()));
    Chunk alone =
        chunk.withRows(chunk.rows().with(times, new LongColumn(ends, ends.length, times.nulls())));
    BitSet failing = next.rehearse(alone.rows());
    for (int row = 0; row < chunk.size(); row++) {
      close(time.at(chunk.position(row)));
      if (times.isNull(row) || times.get(row) == ends[row]) {
        ledger.filter(chunk.origin(), 1);
      } else if (failing.get(row)) {
        // It goes on alone, to fail without having stretched a session.
        out.flush();
        next.accept(alone.select(Selection.range(row, row + 1)));
      } else {
        add(chunk, row, keyed.key(row), new Session(times.get(row), ends[row]));
      }
    }
  }

  private void add(Chunk chunk, int row, byte[] key, Session own) {
    byte[] sessions = Keys.in(SESSIONS).write(key).toArray();
    Session merged = own;
    List<Session> joined = new ArrayList<>();
    for (StateStore.Entry entry :
        state.read(Keys.join(sessions, own.start), Keys.beyond(sessions), 2)) {
      Session other =
          new Session(
              new ByteReader(entry.value()).readLong(),
              Keys.numberAt(entry.key(), sessions.length));
      if (other.start <= own.end) {
        joined.add(other);
        merged = new Session(Math.min(merged.start, other.start), Math.max(merged.end, other.end));
      }
    }
    int position = chunk.position(row);
    if (!joined.contains(merged)) {
      replace(key, joined, merged, position);
    }
    byte[] waiting = Waiting.encode(chunk, row);
    state.put(
        Keys.in(ROWS).write(key).writeOrdered(own.start).writeOrdered(sequence.next()).toArray(),
        waiting);
    ledger.hold(chunk.origin().code(), 1);
    if (node.early()) {
      emit(waiting, merged, position, false);
    }
  }

  private void replace(byte[] key, List<Session> joined, Session merged, int position) {
    for (Session old : joined) {
      state.delete(Keys.in(SESSIONS).write(key).writeOrdered(old.end).toArray());
      timers.cancel(old.end + 1, key);
      if (node.early()) {
        forEachRow(key, old, entry -> emit(entry.value(), old, position, true));
      }
    }
    state.put(
        Keys.in(SESSIONS).write(key).writeOrdered(merged.end).toArray(),
        new ByteWriter().writeLong(merged.start).toArray());
    timers.set(merged.end + 1, key, new ByteWriter().writeLong(merged.start).toArray());
    if (node.early()) {
      forEachRow(key, merged, entry -> emit(entry.value(), merged, position, false));
    }
  }

  private void close(long watermark) {
    timers.fire(
        watermark,
        (due, key, start) -> {
          Session session = new Session(new ByteReader(start).readLong(), due - 1);
          state.discard(Keys.in(SESSIONS).write(key).writeOrdered(session.end).toArray());
          int position = time.reaching(due);
          forEachRow(
              key,
              session,
              entry -> {
                state.discard(entry.key());
                if (!node.early()) {
                  emit(entry.value(), session, position, false);
                }
              });
        });
  }

  private void forEachRow(byte[] key, Session session, Consumer<StateStore.Entry> visitor) {
    byte[] rows = Keys.in(ROWS).write(key).toArray();
    state.forEach(Keys.join(rows, session.start), Keys.join(rows, session.end), visitor);
  }

  private void emit(byte[] waiting, Session session, int position, boolean retracts) {
    if (node.early()) {
      Waiting.show(waiting, width, out);
    } else {
      Waiting.release(waiting, width, ledger, out);
    }
    out.appendLong(width, session.start);
    out.appendLong(width + 1, session.end);
    out.emit(position, retracts);
  }

  @Override
  protected void drain() {
    close(time.closing());
    out.flush();
  }
}
