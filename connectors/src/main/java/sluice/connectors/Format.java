package sluice.connectors;

/** The ways of writing rows as bytes. */
public enum Format {
  TEXT,
  CSV,
  BINARY,
  /** JSON Lines: one object a line. */
  JSON
}
