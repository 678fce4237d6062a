package sluice.api;

import java.util.List;

/**
 * A list for each key. Adding to it does not read it, and a time to live counts for each element.
 */
public interface ListState<T> extends AppendingState<T, Iterable<T>> {
  @Override
  Iterable<T> get() throws Exception;

  void addAll(List<T> values) throws Exception;

  /** Replaces the list. */
  void update(List<T> values) throws Exception;
}
