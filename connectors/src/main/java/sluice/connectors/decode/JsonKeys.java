package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;

/**
 * Finds the column that a key of a JSON object names. A key fits a column exactly, in another case,
 * or loosely: without the marks between its words, so that {@code orderId} fits {@code order_id}.
 */
final class JsonKeys {
  static final int NONE = -1;
  private static final String MARKS = "_- ";

  /** How well a key fits its column, from worst to best. */
  enum Fit {
    LOOSE,
    OTHER_CASE,
    EXACT
  }

  private final List<String> names;
  private final byte[][] exact;
  private final byte[][] loose;
  private final boolean ascii;

  /** The bytes with which a key that fits loosely may start and end. Most other keys do not. */
  private final boolean[] firstBytes = new boolean[256];

  private final boolean[] lastBytes = new boolean[256];

  private final ByteWriter folded = new ByteWriter();
  private Fit fit = Fit.EXACT;

  JsonKeys(List<String> names) {
    this.names = names;
    ascii = names.stream().flatMapToInt(String::chars).allMatch(character -> character < 0x80);
    exact = names.stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new);
    loose = new byte[exact.length][];
    Arrays.setAll(loose, column -> fold(exact[column], 0, exact[column].length).toArray());
    Arrays.fill(firstBytes, !ascii);
    Arrays.fill(lastBytes, !ascii);
    for (byte[] name : loose) {
      firstBytes[name[0] & 0xff] = true;
      lastBytes[name[name.length - 1] & 0xff] = true;
    }
    MARKS.chars().forEach(mark -> lastBytes[mark] = true);
  }

  /**
   * The column of a key, or {@link #NONE}. The search starts at the column {@code likely}.
   *
   * @param taken for each column, how well an earlier key of the object fits it, if one does
   */
  int find(byte[] key, int from, int to, int likely, @Nullable Fit[] taken) {
    for (int tried = 0; tried < exact.length; tried++) {
      int column = likely + tried < exact.length ? likely + tried : likely + tried - exact.length;
      if (exact[column].length == to - from
          && Arrays.equals(key, from, to, exact[column], 0, to - from)) {
        fit = Fit.EXACT;
        return column;
      }
    }
    boolean mayFit =
        from < to && firstBytes[lower(key[from]) & 0xff] && lastBytes[lower(key[to - 1]) & 0xff];
    return mayFit ? findSimilar(key, from, to, taken) : NONE;
  }

  /** How well the key that was last found fits its column. */
  Fit fit() {
    return fit;
  }

  private int findSimilar(byte[] key, int from, int to, @Nullable Fit[] taken) {
    ByteWriter wanted = fold(key, from, to);
    int found = NONE;
    int candidates = 0;
    for (int column = 0; column < loose.length; column++) {
      if (loose[column].length == wanted.size()
          && Arrays.equals(wanted.array(), 0, wanted.size(), loose[column], 0, wanted.size())) {
        if (taken[column] != Fit.EXACT && differsOnlyInCase(column, key, from, to)) {
          fit = Fit.OTHER_CASE;
          return column;
        }
        found = column;
        candidates++;
      }
    }
    fit = Fit.LOOSE;
    return candidates == 1 && (taken[found] == null || taken[found] == Fit.LOOSE) ? found : NONE;
  }

  private boolean differsOnlyInCase(int column, byte[] key, int from, int to) {
    byte[] name = exact[column];
    if (name.length != to - from) {
      return false;
    }
    if (!ascii) {
      return names.get(column).equalsIgnoreCase(new String(key, from, name.length, UTF_8));
    }
    for (int at = 0; at < name.length; at++) {
      if (lower(name[at]) != lower(key[from + at])) {
        return false;
      }
    }
    return true;
  }

  /**
   * A name in lower case and without marks. Those that lead it stay: {@code _id} is not {@code id}.
   */
  private ByteWriter fold(byte[] name, int from, int to) {
    if (ascii) {
      return foldAscii(name, from, to);
    }
    byte[] lower =
        new String(name, from, to - from, UTF_8)
            .toUpperCase(Locale.ROOT)
            .toLowerCase(Locale.ROOT)
            .getBytes(UTF_8);
    return foldAscii(lower, 0, lower.length);
  }

  private ByteWriter foldAscii(byte[] name, int from, int to) {
    folded.clear();
    boolean leading = true;
    for (int at = from; at < to; at++) {
      boolean mark = MARKS.indexOf(name[at]) >= 0;
      leading &= mark;
      if (leading || !mark) {
        folded.writeByte(lower(name[at]));
      }
    }
    return folded;
  }

  private static int lower(byte character) {
    return character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character;
  }
}
