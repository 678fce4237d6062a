package sluice.planner;

import sluice.parser.syntax.Control;
import sluice.parser.syntax.ParsedCommand;

/** One statement whose syntax is right and whose names have yet to be resolved. */
public final class Parsed {
  private final ParsedCommand parsed;

  Parsed(ParsedCommand parsed) {
    this.parsed = parsed;
  }

  /** The statement's own text, without its semicolon. */
  public String sql() {
    return parsed.sql();
  }

  /** Whether it is a {@code COMMIT} or {@code ROLLBACK}, which a failed transaction still takes. */
  public boolean endsTransaction() {
    return parsed.command() instanceof Control.Commit
        || parsed.command() instanceof Control.Rollback;
  }

  ParsedCommand syntax() {
    return parsed;
  }
}
