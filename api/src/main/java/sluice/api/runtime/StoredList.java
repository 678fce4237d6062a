package sluice.api.runtime;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import sluice.api.ListState;
import sluice.api.Types;

/**
 * List state: a cell that counts the elements ever added, then a cell for each under its number.
 */
record StoredList<T>(StateCells cells, Codec codec) implements ListState<T> {
  private static final Codec COUNT = Codecs.of(Types.LONG);

  @Override
  @SuppressWarnings("unchecked")
  public Iterable<T> get() {
    List<T> elements = new ArrayList<>();
    cells
        .items()
        .forEachRemaining(
            item -> {
              if (item.suffix().length > 0) {
                elements.add((T) codec.read(item.value()));
              }
            });
    return elements;
  }

  @Override
  public void add(T value) {
    addAll(Collections.singletonList(value));
  }

  @Override
  public void addAll(List<T> values) {
    ByteBuffer stored = cells.get(StateCells.WHOLE);
    long count = stored == null ? 0 : (Long) requireNonNull(COUNT.read(stored));
    for (T value : values) {
      cells.put(
          new Bytes().number(count++).toArray(),
          codec,
          requireNonNull(value, "list state cannot hold null"));
    }
    if (!values.isEmpty()) {
      cells.put(StateCells.WHOLE, COUNT, count);
    }
  }

  @Override
  public void update(List<T> values) {
    clear();
    addAll(values);
  }

  @Override
  public void clear() {
    cells.clear();
  }
}
