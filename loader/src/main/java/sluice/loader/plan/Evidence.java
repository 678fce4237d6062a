package sluice.loader.plan;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.loader.read.Cell;
import sluice.loader.read.Layout;
import sluice.loader.value.Shape;
import sluice.loader.value.SpelledNumber;

/** What the values of one field say about it. */
final class Evidence {
  /** After this many words, and more of them than of other values, a field is plainly text. */
  private static final int MANY_WORDS = 1000;

  private final NumberEvidence numbers = new NumberEvidence();
  private final DateEvidence dates = new DateEvidence();
  private final Sighting words = new Sighting();
  private final Sighting missing = new Sighting();
  private final boolean typed;
  private final boolean json;
  private final boolean quotesMarkText;
  private final Sighting someNumbers = new Sighting();
  private final Sighting someDates = new Sighting();
  private final Sighting booleans = new Sighting();
  private boolean hasNested;
  private boolean hasJsonNumbers;

  /**
   * @param typed whether the field may fill a column of numbers or times, however many words it has
   */
  Evidence(boolean typed, Layout layout) {
    this.typed = typed;
    json = layout instanceof Layout.Json;
    // A writer that quotes only where it must writes "" to tell an empty text from no value.
    quotesMarkText = layout instanceof Layout.Delimited delimited && !delimited.quotesAll();
  }

  void see(Cell cell, long line) {
    Cell.Form form = cell.form();
    if (form == Cell.Form.NULL
        || (!typed && words.count() > MANY_WORDS && words.count() > values())) {
      return;
    }
    hasJsonNumbers |= form == Cell.Form.NUMBER;
    if (cell.shape() != Shape.OTHER) {
      seeValue(cell, line);
    } else if (form == Cell.Form.NESTED) {
      hasNested = true;
    } else if (cell.isMissing()) {
      if (cell.from() < cell.to()) {
        missing.add(cell, line);
      } else if (quotesMarkText) {
        words.add(cell, line);
      }
    } else if (cell.isBoolean()) {
      booleans.add(cell, line);
    } else if (isCode(cell)) {
      words.add(cell, line);
    } else {
      seeValue(cell, line);
    }
  }

  private void seeValue(Cell cell, long line) {
    Sighting kind =
        numbers.see(cell, line) ? someNumbers : dates.see(cell, line) ? someDates : words;
    kind.add(cell, line);
  }

  private long values() {
    return numbers.count() + dates.count() + booleans.count();
  }

  NumberEvidence numbers() {
    return numbers;
  }

  DateEvidence dates() {
    return dates;
  }

  /** The words, such as {@code NA}, that stand for a missing value. */
  Sighting missing() {
    return missing;
  }

  /**
   * The type for a new column, or null if there are no values. Numbers are given as numeric, since
   * only their mark tells whether they are whole.
   */
  @Nullable ColumnType kind(Conventions conventions) {
    if (words.any()) {
      return ColumnType.TEXT;
    }
    if (hasNested) {
      return ColumnType.JSONB;
    }
    long values = values();
    if (values == 0) {
      return null;
    }
    if (values == numbers.count()) {
      boolean numeric =
          (json ? hasJsonNumbers || !numbers.currencies().isEmpty() : !numbers.looksLikeCodes())
              && numbers.currencies().size() <= 1
              && (conventions.decimal() != null || !numbers.hasBothMarks());
      return numeric ? ColumnType.NUMERIC : ColumnType.TEXT;
    }
    if (values == dates.count()) {
      return dates.type();
    }
    return values == booleans.count() ? ColumnType.BOOLEAN : ColumnType.TEXT;
  }

  /** What keeps a field that is mostly numbers, dates or booleans from being given their type. */
  @Nullable String obstacle() {
    Sighting usual =
        Stream.of(someNumbers, someDates, booleans)
            .max(Comparator.comparingLong(Sighting::count))
            .orElseThrow();
    if (!usual.any() || usual.count() < words.count()) {
      return null;
    }
    List<String> odd =
        Stream.of(words, someNumbers, someDates, booleans)
            .filter(kind -> kind != usual && kind.any())
            .map(Sighting::examples)
            .toList();
    if (!odd.isEmpty()) {
      return String.join(", ", odd);
    }
    if (numbers.currencies().size() > 1) {
      return numbers.currencies().values().stream()
          .limit(2)
          .map(Sighting::toString)
          .collect(Collectors.joining(" and ", "the currencies of ", ""));
    }
    return numbers.hasBothMarks() ? numbers.bothMarks() : null;
  }

  /** Such as {@code 01.02.2026} starts like a code, but is a date. */
  private boolean isCode(Cell cell) {
    byte first = cell.data()[cell.from()];
    return !typed
        && (first == '0' || first == '+' || first == '-')
        && cell.form() != Cell.Form.NUMBER
        && SpelledNumber.isCode(cell.text())
        && SpelledNumber.parse(cell.text()) != null;
  }
}
