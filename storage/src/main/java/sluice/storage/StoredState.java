package sluice.storage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;
import sluice.values.parallel.OrderedTasks;

/** One operator's part of the state family. */
final class StoredState implements StateStore {
  private static final int RUN = 512;

  private final Reader reader;
  private final byte[] prefix;
  private final Supplier<Commit> step;

  /** The writes of the last step that spilled. Once that is committed, they show nothing. */
  private volatile @Nullable SortedWrites spilled;

  StoredState(Reader reader, long query, int operator, Supplier<Commit> step) {
    this.reader = reader;
    this.step = step;
    prefix =
        new ByteWriter().writeLong(query).writeByte(operator >> 8).writeByte(operator).toArray();
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    byte[] whole = Keys.join(prefix, key);
    Overlay overlay = overlay();
    return overlay == null
        ? reader.get(Family.STATE, whole)
        : overlay.get(whole, () -> reader.get(Family.STATE, whole));
  }

  /** Runs of the keys are looked up on different cores. */
  @Override
  public List<byte @Nullable []> getAll(List<byte[]> keys) {
    if (overlay() != null) {
      return StateStore.super.getAll(keys);
    }
    OrderedTasks<List<byte @Nullable []>> runs = new OrderedTasks<>();
    for (int from = 0; from < keys.size(); from += RUN) {
      List<byte[]> run = keys.subList(from, Math.min(keys.size(), from + RUN));
      runs.add(
          keys.size() > RUN,
          () ->
              reader.getAll(
                  Family.STATE, run.stream().map(key -> Keys.join(prefix, key)).toList()));
    }
    List<byte @Nullable []> values = new ArrayList<>(keys.size());
    while (!runs.isEmpty()) {
      values.addAll(runs.take());
    }
    return values;
  }

  @Override
  public Page page(byte[] from, byte[] to, int limit) {
    byte[] start = Keys.join(prefix, from);
    byte[] end = Keys.join(prefix, to);
    Overlay overlay = overlay();
    if (overlay == null) {
      return reader.page(Family.STATE, start, end, limit, prefix.length);
    }
    Page found = new Page(limit);
    // Without their prefix, the entries of a page that was full may not fill one.
    while (start != null && !found.isFull()) {
      Page page =
          overlay.page(
              start,
              end,
              limit,
              (low, high, count) -> reader.page(Family.STATE, low, high, count, 0));
      for (Entry entry : page.entries()) {
        if (!found.isFull()) {
          found.add(
              new Entry(
                  Arrays.copyOfRange(entry.key(), prefix.length, entry.key().length),
                  entry.value()));
        }
      }
      start = page.next();
    }
    return found;
  }

  @Override
  public void put(byte[] key, byte[] value) {
    step.get().state().add(Keys.join(prefix, key), value);
  }

  @Override
  public void delete(byte[] key) {
    step.get().state().add(Keys.join(prefix, key), null);
  }

  @Override
  public void deleteRange(byte[] from, byte[] to) {
    byte[] start = Keys.join(prefix, from);
    byte[] end = Keys.join(prefix, to);
    step.get().deleteRange(Family.STATE, start, end);
    step.get().state().deleteRange(start, end);
  }

  @Override
  public void spill() {
    SortedWrites writes = step.get().state();
    writes.spill();
    spilled = writes;
  }

  private @Nullable Overlay overlay() {
    SortedWrites writes = spilled;
    return writes == null || writes.isClosed() ? null : writes.overlay();
  }
}
