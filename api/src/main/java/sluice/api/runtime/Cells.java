package sluice.api.runtime;

import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A map from bytes to bytes, ordered by unsigned key. */
public interface Cells {
  /** A key and its value. */
  record Cell(byte[] key, byte[] value) {}

  byte @Nullable [] get(byte[] key);

  /** Up to {@code limit} cells from {@code from} up to, and without, {@code to}. */
  List<Cell> read(byte[] from, byte[] to, int limit);

  /** Stores a value or, given null, removes it. */
  void set(byte[] key, byte @Nullable [] value);

  /** Cells on the heap. */
  static Cells inMemory() {
    TreeMap<byte[], byte[]> cells = new TreeMap<>(Arrays::compareUnsigned);
    return new Cells() {
      @Override
      public byte @Nullable [] get(byte[] key) {
        return cells.get(key);
      }

      @Override
      public List<Cell> read(byte[] from, byte[] to, int limit) {
        return cells.subMap(from, to).entrySet().stream()
            .limit(limit)
            .map(cell -> new Cell(cell.getKey(), cell.getValue()))
            .toList();
      }

      @Override
      public void set(byte[] key, byte @Nullable [] value) {
        cells.compute(key, (same, old) -> value);
      }
    };
  }
}
