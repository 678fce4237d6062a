package sluice.database.read;

import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.values.Lists;
import sluice.values.column.Batch;
import sluice.values.memory.Budget;

/**
 * Runs of small log entries, decoded and joined into one batch each. A stream that single inserts
 * have made would otherwise cost every scan a visit to RocksDB for each row. Entries never change,
 * so nothing here is ever stale.
 */
final class SmallEntries {
  private static final long MOST_BYTES = Budget.SMALL_ENTRIES;

  private final Map<Key, Run> runs = new LinkedHashMap<>(16, 0.75f, true);
  private long bytes;

  /** Some columns of a stream, from an entry on. */
  record Key(long stream, long entry, List<Integer> columns) {}

  /** {@code ends} gives, for each entry, the number of rows up to its last. */
  record Run(Batch rows, int[] ends) {
    /** These rows, then those of further entries. */
    Run plus(List<Batch> entries) {
      int[] longer = Arrays.copyOf(ends, ends.length + entries.size());
      for (int i = ends.length, size = rows.size(); i < longer.length; i++) {
        size += entries.get(i - ends.length).size();
        longer[i] = size;
      }
      return new Run(Batch.concat(Lists.concat(List.of(rows), entries)), longer);
    }

    private long bytes() {
      return 400 + 2 * rows.bytes() + (long) ends.length * Integer.BYTES;
    }
  }

  synchronized @Nullable Run find(Key key) {
    return runs.get(key);
  }

  synchronized void keep(Key key, Run run) {
    Run replaced = runs.put(key, run);
    bytes += run.bytes() - (replaced == null ? 0 : replaced.bytes());
    for (Iterator<Run> oldest = runs.values().iterator(); bytes > MOST_BYTES; oldest.remove()) {
      bytes -= oldest.next().bytes();
    }
  }
}
