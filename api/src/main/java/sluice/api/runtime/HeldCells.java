package sluice.api.runtime;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sluice.api.runtime.Cells.Cell;

/** Cells with the changes of one call laid over them. */
final class HeldCells implements Cells {
  private final Cells stored;
  private final TreeMap<byte[], Optional<byte[]>> changes = new TreeMap<>(Arrays::compareUnsigned);

  HeldCells(Cells stored) {
    this.stored = stored;
  }

  /** The cells beneath, for a change that is not to be undone. */
  Cells stored() {
    return stored;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    Optional<byte[]> change = changes.get(key);
    return change == null ? stored.get(key) : change.orElse(null);
  }

  @Override
  public List<Cell> read(byte[] from, byte[] to, int limit) {
    List<Cell> found = new ArrayList<>();
    byte[] next = from;
    while (found.size() < limit && Arrays.compareUnsigned(next, to) < 0) {
      List<Cell> page = stored.read(next, to, limit);
      byte[] end = page.size() < limit ? to : Bytes.after(page.get(limit - 1).key());
      TreeMap<byte[], byte[]> merged = new TreeMap<>(Arrays::compareUnsigned);
      page.forEach(cell -> merged.put(cell.key(), cell.value()));
      changes
          .subMap(next, end)
          .forEach((key, value) -> merged.compute(key, (same, old) -> value.orElse(null)));
      merged.forEach((key, value) -> found.add(new Cell(key, value)));
      next = end;
    }
    return found.size() > limit ? found.subList(0, limit) : found;
  }

  @Override
  public void set(byte[] key, byte @Nullable [] value) {
    changes.put(key, Optional.ofNullable(value));
  }

  void keep() {
    if (!changes.isEmpty()) {
      changes.forEach((key, value) -> stored.set(key, value.orElse(null)));
      changes.clear();
    }
  }

  void undo() {
    changes.clear();
  }
}
