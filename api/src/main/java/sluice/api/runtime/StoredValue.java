package sluice.api.runtime;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import sluice.api.ValueState;

/** Value state in one cell. */
record StoredValue<T>(StateCells cells, Codec codec, @Nullable T fallback)
    implements ValueState<T> {
  @Override
  @SuppressWarnings("unchecked")
  public @Nullable T value() {
    ByteBuffer stored = cells.get(StateCells.WHOLE);
    return (T)
        (stored != null ? codec.read(stored) : fallback == null ? null : codec.copy(fallback));
  }

  @Override
  public void update(@Nullable T value) {
    if (value == null) {
      clear();
    } else {
      cells.put(StateCells.WHOLE, codec, value);
    }
  }

  @Override
  public void clear() {
    cells.remove(StateCells.WHOLE);
  }
}
