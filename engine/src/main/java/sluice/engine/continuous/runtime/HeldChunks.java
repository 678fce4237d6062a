package sluice.engine.continuous.runtime;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Origin;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.codec.BatchCodec;
import sluice.values.column.Batch;

/**
 * Chunks that an operator holds for a while within one batch. The first stay in memory. The rows of
 * the rest go to a store, and come back as their own sources unless those are the batch's input.
 */
public final class HeldChunks {
  private final Supplier<StateStore> stores;
  private final byte[] section;
  private final CurrentBatch batch;
  private final List<Supplier<Chunk>> chunks = new ArrayList<>();
  private @Nullable StateStore store;
  private long bytes;
  private int stored;

  /** It asks for the store only when it needs it, and uses one section of its keys. */
  public HeldChunks(Supplier<StateStore> stores, int section, CurrentBatch batch) {
    this.stores = stores;
    this.section = Keys.in(section).toArray();
    this.batch = batch;
  }

  public void add(Chunk chunk) {
    boolean fromInput = batch.isSourceOf(chunk);
    bytes +=
        chunk.rows().bytes()
            + (fromInput || chunk.sources() == chunk.rows() ? 0 : chunk.sources().bytes());
    if (chunks.isEmpty() || bytes <= 2L * Batch.BYTES) {
      chunks.add(() -> chunk);
      return;
    }
    StateStore disk = store == null ? stores.get() : store;
    store = disk;
    byte[] key = Keys.join(section, stored++);
    disk.put(key, BatchCodec.encode(chunk.rows()));
    disk.spill();
    int[] positions = chunk.positions();
    BitSet retractions = chunk.retractions();
    Origin origin = chunk.origin();
    Batch sources = fromInput ? chunk.sources() : null;
    int[] sourceRows = chunk.sourceRows();
    chunks.add(
        () -> {
          Batch rows = BatchCodec.decode(requireNonNull(disk.get(key)));
          return sources == null
              ? Chunk.of(rows, positions, retractions, origin)
              : new Chunk(rows, positions, retractions, origin, sources, sourceRows);
        });
  }

  public int size() {
    return chunks.size();
  }

  /** A chunk, by its place in the order of adding. */
  public Chunk get(int index) {
    return chunks.get(index).get();
  }

  public void clear() {
    for (; stored > 0; stored--) {
      requireNonNull(store).delete(Keys.join(section, stored - 1));
    }
    chunks.clear();
    store = null;
    bytes = 0;
  }
}
