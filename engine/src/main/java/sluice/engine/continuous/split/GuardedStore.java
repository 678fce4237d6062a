package sluice.engine.continuous.split;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;

/** A lane's state. Reads run side by side; writes go into the one commit, and so take turns. */
record GuardedStore(StateStore store, Object monitor) implements StateStore {
  @Override
  public byte @Nullable [] get(byte[] key) {
    return store.get(key);
  }

  @Override
  public List<byte @Nullable []> getAll(List<byte[]> keys) {
    return store.getAll(keys);
  }

  @Override
  public Page page(byte[] from, byte[] to, int limit) {
    return store.page(from, to, limit);
  }

  @Override
  public void spill() {
    synchronized (monitor) {
      store.spill();
    }
  }

  @Override
  public void put(byte[] key, byte[] value) {
    synchronized (monitor) {
      store.put(key, value);
    }
  }

  @Override
  public void delete(byte[] key) {
    synchronized (monitor) {
      store.delete(key);
    }
  }

  @Override
  public void deleteRange(byte[] from, byte[] to) {
    synchronized (monitor) {
      store.deleteRange(from, to);
    }
  }
}
