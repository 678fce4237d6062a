package sluice.loader.value;

import java.util.Locale;
import java.util.Set;

/** The words that programs write where a number or a date is missing. */
public final class MissingValues {
  private static final Set<String> WORDS =
      Set.of("", "na", "n/a", "#n/a", "nan", "null", "none", "\\n");

  private MissingValues() {}

  public static boolean includes(String text) {
    return text.length() <= 4 && WORDS.contains(text.toLowerCase(Locale.ROOT));
  }
}
