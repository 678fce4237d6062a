package sluice.loader.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Relates the names in a file to the names of columns. */
public final class FieldNames {
  private static final Pattern GAP = Pattern.compile("[^\\p{L}\\p{M}\\p{N}_]+");

  /** Leaves room, within the 63 bytes of an identifier, for a number that tells twins apart. */
  private static final int LONGEST = 58;

  private FieldNames() {}

  /** What is left of a name without its case, spacing and punctuation. */
  public static String loose(String name) {
    return plain(name).replace("_", "");
  }

  /** A distinct column name for each field: {@code Order ID} gives {@code order_id}. */
  public static List<String> forColumns(List<String> fields) {
    // Every stream has this column already.
    Set<String> taken = new HashSet<>(Set.of("_offset"));
    List<String> names = new ArrayList<>();
    for (String field : fields) {
      String base = field.isBlank() ? "column" + (names.size() + 1) : shorten(plain(field));
      String name = base;
      for (int number = 2; !taken.add(name); number++) {
        name = base + "_" + number;
      }
      names.add(name);
    }
    return names;
  }

  private static String plain(String name) {
    String folded =
        Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT).strip();
    String words = GAP.matcher(folded).replaceAll(" ").strip();
    return words.isEmpty() ? folded : words.replace(' ', '_');
  }

  private static String shorten(String name) {
    int end = Math.min(name.length(), LONGEST);
    while (name.substring(0, end).getBytes(UTF_8).length > LONGEST
        || Character.isHighSurrogate(name.charAt(end - 1))) {
      end--;
    }
    return name.substring(0, end);
  }
}
