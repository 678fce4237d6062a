package sluice.api;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One value for each key. */
public interface ValueState<T> extends State {
  /** The value, or else the descriptor's default, which is null unless one is given. */
  @Nullable T value() throws IOException;

  /** Replaces the value; null removes it. */
  void update(@Nullable T value) throws IOException;
}
