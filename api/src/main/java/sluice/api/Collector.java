package sluice.api;

/** Takes a function's main output. A value is copied at once, so the object may be used again. */
public interface Collector<T> {
  void collect(T value);

  /** Does nothing: an output lasts as long as its query. */
  default void close() {}
}
