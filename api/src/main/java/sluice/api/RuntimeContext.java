package sluice.api;

/** What a function has while it runs. Only a keyed function or a window function has state. */
public interface RuntimeContext extends KeyedStateStore {
  /** The class loader of the function's jar. */
  ClassLoader getUserCodeClassLoader();
}
