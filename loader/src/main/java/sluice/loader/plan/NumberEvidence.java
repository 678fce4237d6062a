package sluice.loader.plan;

import java.math.BigInteger;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.loader.read.Cell;
import sluice.loader.read.Excerpt;
import sluice.loader.value.DecimalMark;
import sluice.loader.value.Shape;
import sluice.loader.value.SpelledNumber;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** What the numbers of one field say about its decimal mark and its type. */
final class NumberEvidence {
  private static final int LONGEST_UNGROUPED = 3;
  private static final Pattern GROUPED_CODE =
      Pattern.compile("\\d+(?:(?: \\d+)+|(?:\\.\\d+){2,})|\\(\\d+\\)|\\d+-");

  private final Sighting point = new Sighting();
  private final Sighting comma = new Sighting();

  /** Such as {@code 1.234}. */
  private final Sighting doubtfulPoint = new Sighting();

  /** Such as {@code 1,234}. */
  private final Sighting doubtfulComma = new Sighting();

  private final Set<DecimalMark> beyondBigint = EnumSet.noneOf(DecimalMark.class);
  private final Map<String, Sighting> currencies = new LinkedHashMap<>();
  private long count;
  private long codeLike;
  private boolean shortIntegers;
  private boolean longIntegers;

  /** Returns false if the cell is no number. */
  boolean see(Cell cell, long line) {
    Shape shape = cell.shape();
    if (shape == Shape.INTEGER) {
      int digits = cell.to() - cell.from() - (cell.data()[cell.from()] == '-' ? 1 : 0);
      shortIntegers |= digits <= LONGEST_UNGROUPED;
      longIntegers |= digits > LONGEST_UNGROUPED;
    } else if (cell.form() == Cell.Form.NUMBER) {
      if (shape != Shape.OTHER || !fitsBigint(cell.text())) {
        beyondBigint.add(DecimalMark.POINT);
        beyondBigint.add(DecimalMark.COMMA);
      }
    } else if (shape == Shape.DECIMAL || shape == Shape.THREE_PLACES) {
      (shape == Shape.DECIMAL ? point : doubtfulPoint).add(cell, line);
      beyondBigint.add(DecimalMark.POINT);
    } else if (shape != Shape.OTHER || !seeSpelled(cell, line)) {
      return false;
    }
    count++;
    return true;
  }

  long count() {
    return count;
  }

  /**
   * Whether every value is spelled like a phone number or an address, as in {@code 555 123 456}.
   */
  boolean looksLikeCodes() {
    return codeLike == count;
  }

  /** The amounts of money, by their currency. */
  Map<String, Sighting> currencies() {
    return currencies;
  }

  boolean hasBothMarks() {
    return point.any() && comma.any();
  }

  String bothMarks() {
    return point + " and " + comma;
  }

  ColumnType type(DecimalMark mark) {
    return beyondBigint.contains(mark) || !currencies.isEmpty()
        ? ColumnType.NUMERIC
        : ColumnType.BIGINT;
  }

  /** The mark that values of this field prove, if they agree. */
  @Nullable DecimalMark proven() {
    if (point.any() == comma.any()) {
      return null;
    }
    return point.any() ? DecimalMark.POINT : DecimalMark.COMMA;
  }

  /** Whether the mark changes anything but plain decimals with a point. */
  boolean needsMention(DecimalMark mark) {
    return doubtfulComma.any() || comma.any() || (mark == DecimalMark.COMMA && doubtfulPoint.any());
  }

  /**
   * @param elsewhere the mark that the other fields of the file prove
   * @param delimiter that of the file, and a comma for JSON
   * @param whole whether the column is known to hold only whole numbers
   */
  DecimalMark decide(String field, @Nullable DecimalMark elsewhere, char delimiter, boolean whole) {
    if (!doubtfulPoint.any() && !doubtfulComma.any()) {
      return comma.count() > point.count() ? DecimalMark.COMMA : DecimalMark.POINT;
    }
    Sighting doubtful = doubtfulComma.any() ? doubtfulComma : doubtfulPoint;
    DecimalMark mark = proven() == null && !hasBothMarks() ? elsewhere : proven();
    // Among commas that separate fields, a few odd values must not multiply all the rest by 1000.
    boolean thin =
        mark == DecimalMark.COMMA && delimiter == ',' && comma.count() * 10 < doubtfulPoint.count();
    if (mark != null && !thin) {
      return mark;
    }
    if (mark == null && !hasBothMarks()) {
      // Those who write $1,200 put the currency first, and those who write 1.200 € put it last.
      boolean money = !currencies.isEmpty() && doubtfulComma.any() != doubtfulPoint.any();
      boolean currencyLast =
          Character.isDigit(doubtful.value().replaceFirst("^[-+(\u2212]", "").charAt(0));
      if (money && currencyLast == doubtfulPoint.any()) {
        return currencyLast ? DecimalMark.COMMA : DecimalMark.POINT;
      }
      boolean mayBeGrouped =
          currencies.keySet().stream().anyMatch(sign -> !sign.matches("\\$|£"))
              || delimiter == ';'
              || (delimiter != ',' && (whole || (shortIntegers && !longIntegers)));
      if (doubtfulComma.any() ? whole && delimiter == ',' && !doubtfulPoint.any() : !mayBeGrouped) {
        return DecimalMark.POINT;
      }
    }
    throw new SqlException(
            SqlState.INVALID_TEXT_REPRESENTATION,
            "in "
                + Excerpt.of(field)
                + ", the mark in "
                + doubtful
                + " may stand before decimals or between thousands")
        .withHint(
            "Use --decimal point if the file writes 1,234.5, or --decimal comma if it writes 1.234,5.");
  }

  private boolean seeSpelled(Cell cell, long line) {
    String text = cell.text();
    SpelledNumber number = SpelledNumber.parse(text);
    if (number == null) {
      return false;
    }
    if (number.currency() != null) {
      currencies.computeIfAbsent(number.currency(), sign -> new Sighting()).add(cell, line);
    }
    if (number.withComma() == null) {
      point.add(cell, line);
    } else if (number.withPoint() == null) {
      comma.add(cell, line);
    } else if (!number.withPoint().equals(number.withComma())) {
      (text.contains(",") ? doubtfulComma : doubtfulPoint).add(cell, line);
    }
    for (DecimalMark mark : DecimalMark.values()) {
      String plain = number.with(mark);
      if (plain != null && !beyondBigint.contains(mark) && !fitsBigint(plain)) {
        beyondBigint.add(mark);
      }
    }
    codeLike += codeLike == count && GROUPED_CODE.matcher(text).matches() ? 1 : 0;
    return true;
  }

  private static boolean fitsBigint(String plain) {
    return plain.length() <= "-9223372036854775808".length()
        && plain.chars().allMatch(character -> character == '-' || Character.isDigit(character))
        && plain.lastIndexOf('-') <= 0
        && new BigInteger(plain).bitLength() < Long.SIZE;
  }
}
