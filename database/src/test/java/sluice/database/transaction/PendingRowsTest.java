package sluice.database.transaction;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.concurrent.SystemThreads;
import sluice.storage.Store;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.type.Formats;

/** A transaction's writes must read the same wherever they lie, in memory or on disk. */
class PendingRowsTest {
  @TempDir Path folder;

  private record Write(int key, Integer value) {}

  @Test
  void actsAsAListOfWritesAcrossSpillsAndRollbacks() {
    try (Store store = new Store(folder)) {
      for (int seed = 0; seed < 6; seed++) {
        Random random = new Random(seed);
        List<Write> model = new ArrayList<>();
        int keys = seed % 2 == 0 ? 40 : 12_000;
        try (PendingRows rows = new PendingRows(store.newScratch())) {
          for (int round = 0; round < 30; round++) {
            for (int n = random.nextInt(keys / 8); n >= 0; n--) {
              Write write =
                  new Write(
                      random.nextInt(keys), random.nextInt(4) == 0 ? null : random.nextInt(100));
              model.add(write);
              rows.write(bytes(write.key), write.value == null ? null : bytes(write.value), 1);
            }
            if (random.nextInt(3) == 0) {
              rows.spill();
            }
            if (random.nextInt(5) == 0) {
              int moment = model.size() - random.nextInt(model.size() / 3 + 1);
              rows.rollbackTo(moment);
              model.subList(moment, model.size()).clear();
            }
            if (round % 5 == 4) {
              int moment = random.nextBoolean() ? model.size() : random.nextInt(model.size() + 1);
              assertEquals(table(model.subList(0, moment)), scan(rows, moment), "seed " + seed);
            }
          }
          Map<Integer, Write> last = new LinkedHashMap<>();
          for (Write write : model) {
            last.remove(write.key);
            last.put(write.key, write);
          }
          List<Write> effects = new ArrayList<>();
          rows.forEach(
              (key, row, base) ->
                  effects.add(new Write(number(key), row == null ? null : number(row))));
          assertEquals(List.copyOf(last.values()), effects, "seed " + seed);
        }
      }
    }
  }

  @Test
  void aLockOnDiskHoldsUntilItsSavepointIsRolledBack() {
    Environment impatient =
        new Environment() {
          @Override
          public Formats formats() {
            return Formats.CANONICAL;
          }

          @Override
          public long now() {
            return 0;
          }

          @Override
          public void checkCancelled() {
            throw new SqlException(SqlState.QUERY_CANCELED, "waited");
          }
        };
    try (Store store = new Store(folder)) {
      RowLocks locks = new RowLocks(new SystemThreads());
      RowLocks.Holder large = locks.new Holder(store.newScratch());
      RowLocks.Holder other = locks.new Holder(store.newScratch());
      large.acquire(1, bytes(1), impatient);
      large.acquire(1, bytes(2), impatient);
      large.spill();
      assertFalse(large.acquire(1, bytes(2), impatient));
      assertTrue(other.acquire(1, bytes(3), impatient));
      assertThrows(SqlException.class, () -> other.acquire(1, bytes(2), impatient));
      large.keepFirst(1);
      assertTrue(other.acquire(1, bytes(2), impatient));
      assertThrows(SqlException.class, () -> other.acquire(1, bytes(1), impatient));
      large.keepFirst(0);
      assertTrue(other.acquire(1, bytes(1), impatient));
    }
  }

  /** Every tenth key below 100 is committed, with the value -1. */
  private static TreeMap<Integer, Integer> table(List<Write> writes) {
    TreeMap<Integer, Integer> table = new TreeMap<>();
    IntStream.range(0, 10).forEach(key -> table.put(key * 10, -1));
    writes.forEach(write -> table.compute(write.key, (key, old) -> write.value));
    return table;
  }

  private static Map<Integer, Integer> scan(PendingRows rows, int moment) {
    Map<Integer, Integer> found = new TreeMap<>();
    for (byte[] from = new byte[0]; from != null; ) {
      Page committed = new Page(3);
      for (int key : table(List.of()).keySet()) {
        if (!committed.isFull() && Arrays.compareUnsigned(bytes(key), from) >= 0) {
          committed.add(new StateStore.Entry(bytes(key), bytes(-1)));
        }
      }
      PendingRows.Visible page =
          rows.over(
              new PendingRows.Visible(committed.entries(), committed.next()), from, null, moment);
      page.rows().forEach(row -> assertNull(found.put(number(row.key()), number(row.value()))));
      from = page.next();
    }
    return found;
  }

  private static byte[] bytes(int number) {
    return ByteBuffer.allocate(4).putInt(number).array();
  }

  private static int number(byte[] bytes) {
    return ByteBuffer.wrap(bytes).getInt();
  }
}
