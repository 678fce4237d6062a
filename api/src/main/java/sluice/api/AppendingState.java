package sluice.api;

import org.jspecify.annotations.Nullable;

/** State that values are added to. */
public interface AppendingState<IN, OUT> extends State {
  @Nullable OUT get() throws Exception;

  void add(IN value) throws Exception;
}
