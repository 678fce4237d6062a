package sluice.planner;

/** Writes names so that they read back unchanged. */
public final class Identifiers {
  private Identifiers() {}

  /** The name, in double quotes if it needs them. */
  public static String quote(String name) {
    return name.matches("[a-z_][a-z0-9_]*") ? name : '"' + name.replace("\"", "\"\"") + '"';
  }
}
