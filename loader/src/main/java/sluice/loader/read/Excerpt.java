package sluice.loader.read;

import java.util.Collection;
import java.util.stream.Collectors;

/** Puts text from a file into a message. */
public final class Excerpt {
  private static final int LONGEST = 60;

  private Excerpt() {}

  /** The start of the text, in quotes. */
  public static String of(String text) {
    return '"' + (text.length() > LONGEST ? text.substring(0, LONGEST) + "..." : text) + '"';
  }

  public static String of(Collection<String> texts) {
    return texts.stream().map(Excerpt::of).collect(Collectors.joining(", "));
  }
}
