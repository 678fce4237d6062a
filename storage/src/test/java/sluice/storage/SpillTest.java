package sluice.storage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;

/** State that has spilled must read as if it were committed, and yet vanish if it is not. */
class SpillTest {
  @TempDir Path folder;

  @Test
  void spilledWritesLieOverWhatIsCommitted() {
    try (Store store = new Store(folder)) {
      Random random = new Random(1);
      Commit[] step = new Commit[1];
      StateStore state = store.state(7, 0, () -> step[0]);
      TreeMap<Integer, Integer> committed = new TreeMap<>();
      for (int round = 0; round < 30; round++) {
        TreeMap<Integer, Integer> model = new TreeMap<>(committed);
        try (Commit commit = store.begin()) {
          step[0] = commit;
          for (int spill = 0; spill < 5; spill++) {
            change(state, model, random);
            state.spill();
            int key = random.nextInt(1000);
            byte[] found = state.get(bytes(key));
            assertEquals(model.get(key), found == null ? null : number(found));
            int limit = 1 + random.nextInt(50);
            assertEquals(
                model.tailMap(key).entrySet().stream().limit(limit).toList(),
                read(state, key, limit));
          }
          if (random.nextInt(4) > 0) {
            commit.apply();
            committed = model;
          }
        }
        assertEquals(List.copyOf(committed.entrySet()), read(state, 0, 1000), "round " + round);
      }
      assertTrue(Files.exists(folder.resolve(DataFolder.SCRATCH)));
      store.reclaim();
      assertFalse(Files.exists(folder.resolve(DataFolder.SCRATCH)));
    }
  }

  /** Ranges go first, as a cache sends them. */
  private static void change(StateStore state, TreeMap<Integer, Integer> model, Random random) {
    for (int n = random.nextInt(3); n > 0; n--) {
      int from = random.nextInt(1000);
      int to = from + 1 + random.nextInt(150);
      state.deleteRange(bytes(from), bytes(to));
      model.subMap(from, to).clear();
    }
    for (int n = random.nextInt(200); n > 0; n--) {
      int key = random.nextInt(1000);
      if (random.nextInt(3) == 0) {
        state.delete(bytes(key));
        model.remove(key);
      } else {
        state.put(bytes(key), bytes(n));
        model.put(key, n);
      }
    }
  }

  private static List<Map.Entry<Integer, Integer>> read(StateStore state, int from, int limit) {
    return state.read(bytes(from), Keys.last(), limit).stream()
        .map(entry -> Map.entry(number(entry.key()), number(entry.value())))
        .toList();
  }

  private static byte[] bytes(int number) {
    return ByteBuffer.allocate(4).putInt(number).array();
  }

  private static int number(byte[] bytes) {
    return ByteBuffer.wrap(bytes).getInt();
  }
}
