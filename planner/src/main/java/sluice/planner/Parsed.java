package sluice.planner;

import sluice.engine.error.SqlException;

/** One statement whose syntax is right and whose names have yet to be resolved. */
public final class Parsed {
  private final String sql;

  Parsed(String sql) {
    this.sql = sql;
  }

  /** The statement's own text, without its semicolon. */
  public String sql() {
    return sql;
  }

  /** Whether it is a {@code COMMIT} or {@code ROLLBACK}, which a failed transaction still takes. */
  public boolean endsTransaction() {
    throw SqlException.unsupported("SQL text", "The grammar is not built yet.");
  }
}
