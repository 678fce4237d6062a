package sluice.engine.continuous.join;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Waiting;
import sluice.engine.continuous.state.CachedState;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.RowCodec;
import sluice.values.hash.GroupTable;
import sluice.values.type.SqlType;

/**
 * The partners of every row of a chunk. Those of one key are read and decoded once, however many
 * rows have it, and pairs are put together a column at a time.
 */
final class Probe {
  private static final long MOST_BYTES = 2L * Batch.BYTES;

  private final Chunk chunk;
  private final int[] groups;

  /** For each distinct key: its stored form, or null if it has a NULL. */
  private final List<byte @Nullable []> keys = new ArrayList<>();

  /** For each distinct key, where its partners start; then where the last one's end. */
  private final IntArrayList starts = new IntArrayList();

  private final IntArrayList sizes = new IntArrayList();
  private final BatchBuilder partners;
  private long bytes;

  private Probe(Chunk chunk, List<SqlType> partnerTypes) {
    this.chunk = chunk;
    groups = new int[chunk.size()];
    partners = new BatchBuilder(partnerTypes);
    starts.add(0);
  }

  /** Null if the partners are too many to hold at once. */
  static @Nullable Probe of(CachedState state, StreamJoin.Side side, Partitioner.Keyed rows) {
    Probe probe = new Probe(rows.chunk(), side.other().types);
    new GroupTable(side.keyTypes).assign(rows.values(), 0, probe.groups.length, probe.groups);
    for (int row = 0; row < probe.groups.length; row++) {
      if (probe.groups[row] == probe.keys.size()) {
        byte[] key = rows.hasNullKey(row) ? null : rows.key(row);
        if (key != null && !probe.read(state, side.other().rows(key))) {
          return null;
        }
        probe.keys.add(key);
        probe.starts.add(probe.partners.size());
      }
    }
    return probe;
  }

  /** A row's key, or null if it equals no other. */
  byte @Nullable [] key(int row) {
    return keys.get(groups[row]);
  }

  int matches(int row) {
    return starts.getInt(groups[row] + 1) - starts.getInt(groups[row]);
  }

  /**
   * Hands on each row with each of its partners, in order.
   *
   * @param onLeft whether the chunk's columns come first
   * @param pads whether a row without a partner goes on with NULLs
   */
  void emit(boolean onLeft, boolean pads, Origin origin, Consumer<Chunk> next) {
    int nobody = partners.size();
    partners.appendNulls(0, partners.width());
    partners.endRow();
    sizes.add(0);
    Pairs pairs = new Pairs(partners.finish(), onLeft, origin, next);
    for (int row = 0; row < groups.length; row++) {
      int end = starts.getInt(groups[row] + 1);
      for (int partner = starts.getInt(groups[row]); partner < end; partner++) {
        pairs.add(row, partner);
      }
      if (pads && matches(row) == 0) {
        pairs.add(row, nobody);
      }
    }
    pairs.flush();
  }

  private boolean read(CachedState state, byte[] prefix) {
    Page page = state.page(prefix, Keys.beyond(prefix), Keys.PAGE);
    for (StateStore.Entry entry : page.entries()) {
      Partner partner = Partner.of(entry);
      int size = partner.waiting().length + Long.BYTES * partners.width();
      for (long copy = 0; copy < partner.copies() && bytes <= MOST_BYTES; copy++) {
        Waiting.read(partner.waiting(), partners, 0, partners.width());
        partners.endRow();
        sizes.add(size);
        bytes += size;
      }
    }
    return !page.isFull() && bytes <= MOST_BYTES;
  }

  /** Pairs, as the numbers of their two rows, until they make a batch. */
  private final class Pairs {
    private final Batch others;
    private final boolean onLeft;
    private final Origin origin;
    private final Consumer<Chunk> next;
    private final IntArrayList own = new IntArrayList();
    private final IntArrayList other = new IntArrayList();
    private long held;

    Pairs(Batch others, boolean onLeft, Origin origin, Consumer<Chunk> next) {
      this.others = others;
      this.onLeft = onLeft;
      this.origin = origin;
      this.next = next;
    }

    void add(int row, int partner) {
      own.add(row);
      other.add(partner);
      held += RowCodec.roomFor(chunk.rows(), row) + sizes.getInt(partner);
      if (own.size() == Batch.ROWS || held > Batch.BYTES) {
        flush();
      }
    }

    void flush() {
      if (own.isEmpty()) {
        return;
      }
      int[] positions = new int[own.size()];
      BitSet retractions = new BitSet();
      for (int pair = 0; pair < positions.length; pair++) {
        positions[pair] = chunk.position(own.getInt(pair));
        if (chunk.retracts(own.getInt(pair))) {
          retractions.set(pair);
        }
      }
      Batch rows = chunk.rows().gather(own.elements(), own.size());
      Batch partnerRows = others.gather(other.elements(), other.size());
      own.clear();
      other.clear();
      held = 0;
      next.accept(
          Chunk.of(
              onLeft ? rows.with(partnerRows) : partnerRows.with(rows),
              positions,
              retractions.isEmpty() ? null : retractions,
              origin));
    }
  }
}
