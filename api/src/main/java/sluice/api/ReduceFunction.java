package sluice.api;

/** Combines two values into one. */
@FunctionalInterface
public interface ReduceFunction<T> {
  T reduce(T first, T second) throws Exception;
}
