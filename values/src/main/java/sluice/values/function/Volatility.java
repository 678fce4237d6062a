package sluice.values.function;

/** What a function's result depends on besides its arguments, from least to most. */
public enum Volatility {
  IMMUTABLE,
  /** Settings, such as the time zone. */
  STABLE,
  /** {@code now()}. */
  CLOCK,
  /** Something that only a session has. */
  SESSION,
  /** Nothing that can be named: each call may differ. */
  VOLATILE
}
