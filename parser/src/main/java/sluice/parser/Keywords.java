package sluice.parser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The words that the grammar knows, and those that Postgres keeps from being names. */
public final class Keywords {
  private static final Set<String> RESERVED = words("reserved-words.txt");

  /** Words that Postgres takes as a column's name, but not as a function's or a type's. */
  private static final Set<String> COLUMN_WORDS = words("column-words.txt");

  private static final Map<String, Integer> KINDS = kinds();

  private Keywords() {}

  /** Whether Postgres quotes this lower-case word when it writes it as a name. */
  public static boolean needsQuotes(String word) {
    return RESERVED.contains(word) || COLUMN_WORDS.contains(word);
  }

  /** The words that need quotes, in order: {@code R} if reserved, and {@code C} if not. */
  public static Map<String, String> restricted() {
    Map<String, String> words = new TreeMap<>();
    RESERVED.forEach(word -> words.put(word, "R"));
    COLUMN_WORDS.forEach(word -> words.put(word, "C"));
    return words;
  }

  static boolean isReserved(String word) {
    return RESERVED.contains(word);
  }

  /** The kind of token for an unquoted word in lower case. */
  static int kind(String word) {
    return KINDS.getOrDefault(word, GrammarConstants.IDENTIFIER);
  }

  /** The grammar numbers its keywords after its other tokens. */
  static boolean isKeyword(int kind) {
    return kind > GrammarConstants.STRAY_CHARACTER;
  }

  private static Map<String, Integer> kinds() {
    Map<String, Integer> kinds = new HashMap<>();
    RESERVED.forEach(word -> kinds.put(word, GrammarConstants.RESERVED_WORD));
    for (int kind = 0; kind < GrammarConstants.tokenImage.length; kind++) {
      if (isKeyword(kind)) {
        String bracketed = GrammarConstants.tokenImage[kind];
        kinds.put(bracketed.substring(1, bracketed.length() - 1).toLowerCase(Locale.ROOT), kind);
      }
    }
    return kinds;
  }

  private static Set<String> words(String resource) {
    try (InputStream in = requireNonNull(Keywords.class.getResourceAsStream(resource))) {
      return Set.of(new String(in.readAllBytes(), UTF_8).strip().split("\\s+"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
