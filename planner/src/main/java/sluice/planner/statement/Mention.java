package sluice.planner.statement;

import org.jspecify.annotations.Nullable;

/**
 * A name as a statement wrote it, which may or may not exist, and the character at which it stands.
 */
public record Mention(@Nullable String schema, String name, int position) {
  @Override
  public String toString() {
    return schema == null ? name : schema + "." + name;
  }
}
