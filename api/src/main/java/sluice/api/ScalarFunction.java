package sluice.api;

/**
 * A function in expressions. Each public method named {@code eval} is an overload. A NULL for a
 * parameter of a primitive type gives NULL without a call. One thread at a time calls an instance.
 */
public abstract class ScalarFunction {
  /** Comes before an instance's first call. */
  public void open(FunctionContext context) throws Exception {}

  /** Comes when the function is dropped or the server stops. */
  public void close() throws Exception {}

  /**
   * Whether the same arguments always give the same value. A continuous query takes no other
   * function.
   */
  public boolean isDeterministic() {
    return true;
  }
}
