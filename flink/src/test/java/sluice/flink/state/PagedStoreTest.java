package sluice.flink.state;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import sluice.values.bytes.Keys;

class PagedStoreTest {
  private final Random random = new Random(3);
  private final NavigableMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);
  private final MapPages pages = new MapPages();

  @Test
  void itIsASortedMapAcrossCommitsAndRestores() {
    PagedStore store = new PagedStore(pages);
    int mostPages = 0;
    for (int step = 0; step < 200; step++) {
      if (random.nextInt(8) == 0) {
        byte[][] range = range();
        store.deleteRange(range[0], range[1]);
        model.subMap(range[0], range[1]).clear();
      }
      for (int write = random.nextInt(400); write > 0; write--) {
        byte[] key = key();
        if (random.nextInt(4) == 0) {
          store.delete(key);
          model.remove(key);
        } else {
          byte[] value = new byte[random.nextInt(random.nextInt(200) == 0 ? 20_000 : 100)];
          random.nextBytes(value);
          store.put(key, value);
          model.put(key, value);
        }
      }
      store.commit();
      store = random.nextInt(5) == 0 ? new PagedStore(pages) : store;
      mostPages = Math.max(mostPages, pages.contents.size());
      for (int read = 0; read < 20; read++) {
        assertReadsMatch(store);
      }
    }
    assertTrue(mostPages > 20, "the entries never filled many pages");
    store.deleteRange(new byte[0], Keys.last());
    store.commit();
    assertEquals(Map.of(), pages.bounds);
    assertEquals(0, pages.contents.values().stream().mapToInt(page -> page.length).sum());
  }

  private void assertReadsMatch(PagedStore store) {
    byte[] key = key();
    assertArrayEquals(model.get(key), store.get(key));
    byte[][] range = range();
    int limit = 1 + random.nextInt(300);
    assertEquals(
        model.subMap(range[0], range[1]).entrySet().stream()
            .limit(limit)
            .map(entry -> text(entry.getKey(), entry.getValue()))
            .toList(),
        store.read(range[0], range[1], limit).stream()
            .map(entry -> text(entry.key(), entry.value()))
            .toList());
  }

  private static String text(byte[] key, byte[] value) {
    return Arrays.toString(key) + Arrays.hashCode(value);
  }

  private byte[] key() {
    byte[] key = new byte[random.nextInt(8) == 0 ? random.nextInt(3) : 3];
    for (int i = 0; i < key.length; i++) {
      key[i] = (byte) (random.nextInt(20) * 13);
    }
    return key;
  }

  private byte[][] range() {
    byte[][] range = {key(), key()};
    Arrays.sort(range, Arrays::compareUnsigned);
    return range;
  }

  private static final class MapPages implements Pages {
    final Map<Long, byte[]> bounds = new HashMap<>();
    final Map<Long, byte[]> contents = new HashMap<>();

    @Override
    public Map<Long, byte[]> bounds() {
      return bounds;
    }

    @Override
    public byte[] get(long page) {
      return contents.get(page);
    }

    @Override
    public void create(long page, byte[] bound) {
      bounds.put(page, bound);
    }

    @Override
    public void put(long page, byte[] content) {
      contents.put(page, content);
    }

    @Override
    public void remove(long page) {
      bounds.remove(page);
      contents.remove(page);
    }
  }
}
