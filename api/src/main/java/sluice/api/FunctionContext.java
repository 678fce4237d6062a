package sluice.api;

/** The argument of {@link ScalarFunction#open}. */
public interface FunctionContext {
  /** The class loader of the function's jar. */
  ClassLoader getUserCodeClassLoader();
}
