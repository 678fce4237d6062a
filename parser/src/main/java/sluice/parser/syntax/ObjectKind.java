package sluice.parser.syntax;

/** The kinds of thing that a statement can name. */
public enum ObjectKind {
  STREAM,
  TABLE,
  VIEW,
  MATERIALIZED_VIEW,
  QUERY,
  SINK,
  FUNCTION,
  SCHEMA
}
