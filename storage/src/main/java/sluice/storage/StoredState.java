package sluice.storage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.parallel.OrderedTasks;

/** One operator's part of the state family. */
final class StoredState implements StateStore {
  private static final int RUN = 512;

  private final Reader reader;
  private final byte[] prefix;
  private final Supplier<Commit> step;

  StoredState(Reader reader, long query, int operator, Supplier<Commit> step) {
    this.reader = reader;
    this.step = step;
    prefix =
        new ByteWriter().writeLong(query).writeByte(operator >> 8).writeByte(operator).toArray();
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return reader.get(Family.STATE, Keys.join(prefix, key));
  }

  /** Runs of the keys are looked up on different cores. */
  @Override
  public List<byte @Nullable []> getAll(List<byte[]> keys) {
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
  public List<Entry> read(byte[] from, byte[] to, int limit) {
    return reader.read(
        Family.STATE, Keys.join(prefix, from), Keys.join(prefix, to), limit, prefix.length);
  }

  @Override
  public void put(byte[] key, byte[] value) {
    step.get().setState(Keys.join(prefix, key), value);
  }

  @Override
  public void delete(byte[] key) {
    step.get().setState(Keys.join(prefix, key), null);
  }

  @Override
  public void deleteRange(byte[] from, byte[] to) {
    step.get().deleteRange(Family.STATE, Keys.join(prefix, from), Keys.join(prefix, to));
  }
}
