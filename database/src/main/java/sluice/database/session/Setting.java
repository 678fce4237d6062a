package sluice.database.session;

import java.util.Locale;

/**
 * A setting that {@code SHOW} knows.
 *
 * @param reported whether the client is told of each change
 */
public record Setting(
    String name, String initial, Rule rule, boolean reported, String description) {
  /** Checks a new value, and gives it as {@code SHOW} spells it. */
  public interface Rule {
    String accept(String name, String value, String current);
  }

  /** The name in lower case. */
  public String key() {
    return name.toLowerCase(Locale.ROOT);
  }
}
