package sluice.engine.continuous.topn;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Sequence;
import sluice.engine.continuous.runtime.SideOutput;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.runtime.Waiting;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.continuous.window.WindowedKeys;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.changelog.Timeline;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.plan.SortKey;

/**
 * Keeps the best rows of each partition. If its input only appends it keeps no others; if not, it
 * keeps all, since any may move up. An entry's key is its partition, its sort key and its arrival;
 * its value is the length of the partition's key, then the row.
 */
public final class TopRows extends Stage {
  /**
   * A change, or a batch whose changes are merged, ends early once it has touched more partitions
   * than this, or once their rows take so many bytes.
   */
  private static final int MOST_TOUCHED = 4 * Batch.ROWS;

  private static final long MOST_TOUCHED_BYTES = 4L * Batch.BYTES;

  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Sequence sequence;
  private final Node.TopN node;
  private final boolean once;
  private final int size;
  private final int width;
  private final Partitioner partitioner;
  private final KeyCodec order;
  private final CachedState state;
  private final WindowedKeys keys;
  private final Ties ties;
  private final Emitter out;
  private final Operator dropped;
  private final Emitter displaced;

  private final ByteWriter place = new ByteWriter();
  private final ByteWriter value = new ByteWriter();

  /** The partitions that the change in hand has touched. */
  private final Map<ByteBuffer, Ranking> touched = new LinkedHashMap<>();

  private long touchedBytes;
  private int position;

  public TopRows(OperatorContext context, Node.TopN node, Operator next) {
    super(next);
    batch = context.batch();
    ledger = context.ledger();
    sequence = context.sequence();
    this.node = node;
    once = context.plan().once();
    size = Math.toIntExact(node.offset() + node.limit());
    width = node.input().fields().size();
    partitioner =
        new Partitioner(
            context, node.partition(), node.order().stream().map(SortKey::value).toList());
    order = KeyCodec.sorting(node.order());
    state = context.states().newState(true);
    ties = new Ties(state);
    keys = new WindowedKeys(context, state, node.closing(), ties::drop);
    out = new Emitter(node.fields(), next::accept);
    dropped = SideOutput.orFiltered(context, node.duplicate());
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
  public void accept(Chunk chunk) {
    partitioner.run(chunk, this::take);
  }

  private void take(Partitioner.Keyed keyed) {
    Chunk chunk = keyed.chunk();
    Batch sortValues = keyed.values().project(node.partition().size(), keyed.values().width());
    ledger.absorb(chunk);
    for (int row = 0; row < chunk.size(); row++) {
      if (touched.size() > MOST_TOUCHED
          || touched.size() > 1 && touchedBytes > MOST_TOUCHED_BYTES) {
        endChange();
      }
      if (chunk.position(row) != position) {
        if (!isMerging()) {
          endChange();
        }
        position = chunk.position(row);
        keys.advance(time.at(position), this::fire);
      }
      byte[] partition = keys.partition(keyed, row);
      order.write(sortValues, row, place.clear().write(partition));
      boolean silent = keys.isSilent(chunk, row);
      if (!node.retractable()) {
        compete(chunk, row, partition, silent);
        continue;
      }
      if (!silent) {
        touch(partition).position = position;
      }
      if (chunk.retracts(row)) {
        ties.remove(place.toArray(), Waiting.encode(chunk, row));
      } else {
        StateStore.Entry entry = entry(partition, chunk, row);
        state.put(entry.key(), entry.value());
      }
    }
  }

  private boolean isMerging() {
    return batch.purpose() == CurrentBatch.Purpose.MERGED_EVENTS && node.mergesVersions();
  }

  private Ranking touch(byte[] partition) {
    return touched.computeIfAbsent(
        ByteBuffer.wrap(partition),
        key -> {
          Ranking ranking = ranking(partition);
          ranking.before.forEach(entry -> touchedBytes += entry.value().length);
          return ranking;
        });
  }

  private Ranking ranking(byte[] partition) {
    return new Ranking(partition, best(partition, size));
  }

  /**
   * Takes a row of an input that only appends. It displaces the last of a full partition, unless it
   * comes after that.
   */
  private void compete(Chunk chunk, int row, byte[] partition, boolean silent) {
    Ranking ranking = silent ? ranking(partition) : touch(partition);
    if (!ranking.admits(place, size)) {
      ledger.hold(chunk.origin().code(), -1);
      if (node.duplicate() == null) {
        ledger.filter(chunk.origin(), 1);
      } else {
        displaced.from(chunk.origin().code()).row().copy(chunk.rows(), row, 0);
        displaced.emit(position, false);
      }
      return;
    }
    ranking.position = position;
    StateStore.Entry entry = entry(partition, chunk, row);
    touchedBytes += silent ? 0 : entry.value().length;
    StateStore.Entry last = ranking.add(entry, size);
    if (silent) {
      ranking.save(state);
    }
    // A row that the target has shown stays counted as kept.
    if (last != null && (silent || once)) {
      Waiting.release(row(last), width, ledger, displaced);
      displaced.emit(position, false);
    }
  }

  /** The entry of the row whose partition and sort key are in {@link #place}. */
  private StateStore.Entry entry(byte[] partition, Chunk chunk, int row) {
    return new StateStore.Entry(
        place.writeOrdered(sequence.next()).toArray(),
        Waiting.encodeAfter(value.clear().writeVarLong(partition.length), chunk, row));
  }

  /** Emits the difference that a change made, retractions first. */
  private void endChange() {
    if (touched.isEmpty()) {
      return;
    }
    List<Ranking> rankings = new ArrayList<>(touched.values());
    rankings.sort(Comparator.comparingInt(ranking -> ranking.position));
    touched.clear();
    touchedBytes = 0;
    for (Ranking ranking : rankings) {
      List<StateStore.Entry> now =
          node.retractable() ? best(ranking.partition, size) : ranking.now();
      if (now != ranking.before) {
        ranking.save(state);
        emitMissing(ranking.before, now, ranking.position, true);
        emitMissing(now, ranking.before, ranking.position, false);
      }
    }
  }

  /**
   * Emits the shown rows of one list that the other does not show, or shows at another rank if that
   * matters.
   */
  private void emitMissing(
      List<StateStore.Entry> rows, List<StateStore.Entry> others, int at, boolean retracts) {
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
        emit(rows.get(rank), rank, at, retracts);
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
    ByteReader stored = new ByteReader(entry.value());
    stored.readVarInt();
    Waiting.show(stored, width, out);
    out.appendLong(width, node.ranked() ? rank + 1 : 0);
    out.emit(at, retracts);
  }

  private List<StateStore.Entry> best(byte[] partition, int count) {
    return state.read(partition, Keys.beyond(partition), count);
  }

  static byte[] row(StateStore.Entry entry) {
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
    return partitioner.rehearse(rows);
  }
}
