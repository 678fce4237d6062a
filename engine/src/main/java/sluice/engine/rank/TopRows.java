package sluice.engine.rank;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sluice.engine.codec.ByteReader;
import sluice.engine.codec.ByteWriter;
import sluice.engine.codec.KeyCodec;
import sluice.engine.column.Batch;
import sluice.engine.dataflow.Chunk;
import sluice.engine.dataflow.Emitter;
import sluice.engine.dataflow.Node;
import sluice.engine.dataflow.Operator;
import sluice.engine.dataflow.Partitioner;
import sluice.engine.dataflow.Run;
import sluice.engine.dataflow.SideOutput;
import sluice.engine.dataflow.Stage;
import sluice.engine.dataflow.Timeline;
import sluice.engine.dataflow.Waiting;
import sluice.engine.plan.SortKey;
import sluice.engine.state.CachedState;
import sluice.engine.state.Keys;
import sluice.engine.state.StateStore;

/**
 * Keeps the best rows of each partition. If its input only appends it keeps no others; if not, it
 * keeps all, since any may move up. An entry's key is its partition, its sort key and its arrival;
 * its value is the length of the partition's key, then the row.
 */
public final class TopRows extends Stage {
  private final Node.TopN node;
  private final int size;
  private final int width;
  private final Partitioner partitioner;
  private final KeyCodec order;
  private final CachedState state;
  private final WindowedKeys keys;
  private final Emitter out;
  private final Operator dropped;
  private final Emitter displaced;

  /**
   * The best rows, as they were before the change in hand, of each partition that it has touched.
   */
  private final Map<ByteBuffer, List<StateStore.Entry>> before = new LinkedHashMap<>();

  private int position;

  public TopRows(Run run, Node.TopN node, Operator next) {
    super(run, next);
    this.node = node;
    size = Math.toIntExact(node.offset() + node.limit());
    width = node.input().fields().size();
    partitioner =
        new Partitioner(node.partition(), node.order().stream().map(SortKey::value).toList());
    order = KeyCodec.sorting(node.order());
    state = run.newState(true);
    keys = new WindowedKeys(run, state, node.closing());
    out = new Emitter(node.fields(), next::accept);
    dropped = SideOutput.orFiltered(run, node.duplicate());
    displaced = new Emitter(node.input().fields(), dropped::accept);
  }

  @Override
  protected Timeline outputTime(Timeline input) {
    return node.closing() == null ? input : input.behind(node.closing().lateness());
  }

  @Override
  public void begin(Timeline batchTime) {
    super.begin(batchTime);
    position = 0;
    keys.advance(batchTime.opening(), this::fire);
  }

  @Override
  public void accept(Chunk all) {
    Partitioner.Keyed keyed = partitioner.apply(run, all);
    Chunk chunk = keyed.chunk();
    Batch sortValues = keyed.values().project(node.partition().size(), keyed.values().width());
    run.ledger().absorb(chunk);
    for (int row = 0; row < chunk.size(); row++) {
      if (chunk.position(row) != position) {
        endChange();
        position = chunk.position(row);
        keys.advance(time.at(position), this::fire);
      }
      byte[] partition = keys.partition(keyed, row);
      byte[] place = Keys.join(partition, order.encode(sortValues, row));
      boolean silent = keys.isSilent(chunk, row);
      if (!node.retractable()) {
        compete(chunk, row, partition, place, silent);
        continue;
      }
      if (!silent) {
        before.computeIfAbsent(ByteBuffer.wrap(partition), key -> best(partition, size));
      }
      if (chunk.retracts(row)) {
        remove(place, Waiting.encode(chunk, row));
      } else {
        add(partition, place, Waiting.encode(chunk, row));
      }
    }
  }

  /**
   * Takes a row of an input that only appends. It displaces the last of a full partition, unless it
   * comes after that.
   */
  private void compete(Chunk chunk, int row, byte[] partition, byte[] place, boolean silent) {
    List<StateStore.Entry> best = best(partition, size);
    StateStore.Entry last = best.size() < size || size == 0 ? null : best.get(size - 1);
    if (size == 0 || last != null && Arrays.compareUnsigned(Keys.beyond(place), last.key()) > 0) {
      run.ledger().hold(chunk.origin().code(), -1);
      displaced.from(chunk.origin().code()).row().copy(chunk.rows(), row, 0);
      displaced.emit(position, false);
      return;
    }
    if (!silent) {
      before.putIfAbsent(ByteBuffer.wrap(partition), best);
    }
    add(partition, place, Waiting.encode(chunk, row));
    if (last != null) {
      state.delete(last.key());
      // A row that the target has shown stays counted as kept.
      if (silent || run.plan().once()) {
        Waiting.release(row(last), width, run, displaced);
        displaced.emit(position, false);
      }
    }
  }

  private void add(byte[] partition, byte[] place, byte[] row) {
    state.put(
        Keys.join(place, run.nextSequence()),
        new ByteWriter(ByteWriter.sizeOfVarLong(partition.length) + row.length)
            .writeVarLong(partition.length)
            .write(row)
            .array());
  }

  private void remove(byte[] place, byte[] row) {
    byte[] from = place;
    for (var page = state.read(from, Keys.beyond(place), Keys.PAGE);
        !page.isEmpty();
        page = state.read(from, Keys.beyond(place), Keys.PAGE)) {
      for (StateStore.Entry entry : page) {
        if (Waiting.sameValues(row(entry), row)) {
          state.delete(entry.key());
          return;
        }
        from = Keys.after(entry.key());
      }
    }
  }

  /** Emits the difference that a change made, retractions first. */
  private void endChange() {
    if (before.isEmpty()) {
      return;
    }
    before.forEach(
        (partition, old) -> {
          List<StateStore.Entry> now = best(partition.array(), size);
          emitMissing(old, now, true);
          emitMissing(now, old, false);
        });
    before.clear();
  }

  /**
   * Emits the shown rows of one list that the other does not show, or shows at another rank if that
   * matters.
   */
  private void emitMissing(
      List<StateStore.Entry> rows, List<StateStore.Entry> others, boolean retracts) {
    int other = (int) node.offset();
    for (int rank = other; rank < rows.size(); rank++) {
      byte[] key = rows.get(rank).key();
      while (other < others.size() && Arrays.compareUnsigned(others.get(other).key(), key) < 0) {
        other++;
      }
      boolean shown =
          other < others.size()
              && Arrays.equals(others.get(other).key(), key)
              && (!node.ranked() || other == rank);
      if (!shown) {
        emit(rows.get(rank), rank, position, retracts);
      }
    }
  }

  private void fire(long end) {
    byte[] window = WindowedKeys.window(end);
    byte[] beyond = Keys.beyond(window);
    int at = time.reaching(end);
    List<StateStore.Entry> first = state.read(window, beyond, 1);
    while (!first.isEmpty()) {
      byte[] partition =
          Arrays.copyOf(first.get(0).key(), new ByteReader(first.get(0).value()).readVarInt());
      List<StateStore.Entry> best = best(partition, size);
      for (int rank = (int) node.offset(); rank < best.size(); rank++) {
        emit(best.get(rank), rank, at, false);
      }
      first = state.read(Keys.beyond(partition), beyond, 1);
    }
  }

  private void emit(StateStore.Entry entry, int rank, int at, boolean retracts) {
    Waiting.show(row(entry), width, out);
    out.appendLong(width, node.ranked() ? rank + 1 : 0);
    out.emit(at, retracts);
  }

  private List<StateStore.Entry> best(byte[] partition, int count) {
    return state.read(partition, Keys.beyond(partition), count);
  }

  private static byte[] row(StateStore.Entry entry) {
    ByteReader in = new ByteReader(entry.value());
    in.readVarInt();
    return in.read(in.remaining());
  }

  @Override
  protected void drain() {
    endChange();
    keys.advance(time.closing(), this::fire);
    out.flush();
    displaced.flush();
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return partitioner.rehearse(run, rows);
  }
}
