package sluice.engine.continuous.state;

import static java.util.Objects.requireNonNullElse;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;

/**
 * Random operations on a cache must give what they give on a plain map, across steps, spills and
 * evictions.
 */
class CachedStateTest {
  /** A store whose writes show only after {@link #commit}. */
  private static final class Steps implements StateStore {
    final TreeMap<byte[], byte[]> committed = new TreeMap<>(Arrays::compareUnsigned);
    final List<Runnable> writes = new ArrayList<>();
    int reads;

    @Override
    public byte[] get(byte[] key) {
      reads++;
      return committed.get(key);
    }

    @Override
    public Page page(byte[] from, byte[] to, int limit) {
      reads++;
      Page page = new Page(limit);
      range(committed, from, to, limit).forEach(page::add);
      return page;
    }

    @Override
    public void spill() {
      commit();
    }

    @Override
    public void put(byte[] key, byte[] value) {
      writes.add(() -> committed.put(key, value));
    }

    @Override
    public void delete(byte[] key) {
      writes.add(() -> committed.remove(key));
    }

    @Override
    public void deleteRange(byte[] from, byte[] to) {
      writes.add(() -> committed.subMap(from, to).clear());
    }

    void commit() {
      writes.forEach(Runnable::run);
      writes.clear();
    }
  }

  @Test
  void actsAsAMap() {
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed);
      Steps store = new Steps();
      TreeMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);
      CachedState cache =
          new CachedState(store, seed % 4 != 0, seed % 5 < 2 ? seed % 5 * 4000 : 1 << 30);
      int spread = seed % 3 == 0 ? 3 : 24;
      for (int round = 0; round < 8000; round++) {
        byte[] key = key(random, spread);
        byte[] end =
            random.nextInt(20) == 0
                ? Keys.last()
                : Keys.beyond(Arrays.copyOf(key, Math.max(1, key.length - random.nextInt(3))));
        int choice = random.nextInt(1000);
        if (choice < 450) {
          byte[] value = {(byte) round};
          cache.put(key, value);
          model.put(key, value);
        } else if (choice < 600) {
          byte[] present = requireNonNullElse(model.ceilingKey(key), key);
          cache.delete(present);
          model.remove(present);
        } else if (choice < 750) {
          cache.expect(choice < 650 ? List.of(key, key(random, spread), key) : List.of());
          assertArrayEquals(model.get(key), cache.get(key), "seed " + seed);
        } else if (choice < 985) {
          int limit = List.of(1, 3, 50, Keys.PAGE).get(random.nextInt(4));
          assertEquals(
              text(range(model, key, end, limit)),
              text(cache.read(key, end, limit)),
              "seed " + seed);
        } else if (choice < 990) {
          cache.deleteRange(key, end);
          model.subMap(key, end).clear();
        } else {
          cache.discard(key);
          model.remove(key);
          cache.save();
          store.commit();
          assertEquals(text(all(model)), text(all(store.committed)), "seed " + seed);
          if (random.nextInt(3) == 0) {
            cache.evict();
          }
        }
      }
    }
  }

  @Test
  void aRangeIsReadFromTheStoreOnce() {
    Steps store = new Steps();
    store.committed.put(new byte[] {1, 5}, new byte[] {7});
    CachedState cache = new CachedState(store, true, 1 << 30);
    cache.evict();
    cache.read(new byte[] {1}, new byte[] {2}, 10);
    int reads = store.reads;
    cache.put(new byte[] {1, 6}, new byte[] {8});
    assertEquals(2, cache.read(new byte[] {1}, new byte[] {2}, 10).size());
    assertNull(cache.get(new byte[] {1, 9}));
    assertEquals(reads, store.reads);
  }

  @Test
  void rangesInRisingOrderShareTheirReads() {
    Steps store = new Steps();
    IntStream.range(0, 10_000)
        .forEach(
            n -> store.committed.put(Keys.join(new byte[] {1}, 2L * n), new byte[] {(byte) n}));
    CachedState cache = new CachedState(store, true, 1 << 30);
    cache.evict();
    for (int n = 0; n < 30_000; n++) {
      byte[] key = Keys.join(new byte[] {1}, n);
      assertEquals(
          text(range(store.committed, key, Keys.beyond(key), 2)),
          text(cache.read(key, Keys.beyond(key), 2)));
    }
    assertTrue(store.reads < 200, store.reads + " reads");
  }

  @Test
  void whatLivesWithinOneStepNeverReachesTheStoreOrStaysInMemory() {
    Steps store = new Steps();
    CachedState cache = new CachedState(store, true, 1 << 30);
    long empty = cache.bytes();
    IntStream.range(0, 1000).forEach(n -> cache.put(Keys.join(new byte[] {1}, n), new byte[1]));
    IntStream.range(0, 500).forEach(n -> cache.delete(Keys.join(new byte[] {1}, n)));
    cache.deleteRange(new byte[] {1}, new byte[] {2});
    cache.save();
    assertEquals(List.of(), store.writes);
    assertTrue(cache.bytes() <= 2 * empty);
  }

  private static byte[] key(Random random, int spread) {
    byte[] key = new byte[random.nextInt(8) == 0 ? 1 + random.nextInt(14) : 12];
    for (int at = 0; at < key.length; at++) {
      key[at] =
          (byte)
              (at == 0 ? random.nextInt(3) : at == 9 || at == 11 ? random.nextInt(spread) - 1 : 0);
    }
    return key;
  }

  private static List<StateStore.Entry> all(TreeMap<byte[], byte[]> map) {
    return range(map, new byte[0], Keys.last(), Integer.MAX_VALUE);
  }

  private static List<StateStore.Entry> range(
      TreeMap<byte[], byte[]> map, byte[] from, byte[] to, int limit) {
    List<StateStore.Entry> found = new ArrayList<>();
    for (var next = map.subMap(from, to).entrySet().iterator();
        next.hasNext() && found.size() < limit; ) {
      var entry = next.next();
      found.add(new StateStore.Entry(entry.getKey(), entry.getValue()));
    }
    return found;
  }

  private static List<String> text(List<StateStore.Entry> entries) {
    return entries.stream()
        .map(entry -> HexFormat.of().formatHex(entry.key()) + "=" + entry.value()[0])
        .toList();
  }
}
