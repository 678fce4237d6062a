package sluice.loader.plan;

import org.jspecify.annotations.Nullable;
import sluice.loader.read.Cell;
import sluice.loader.read.Layout;
import sluice.loader.value.Shape;
import sluice.loader.value.SpelledNumber;

/** What the values of one field say about it. */
final class Evidence {
  private final NumberEvidence numbers = new NumberEvidence();
  private final DateEvidence dates = new DateEvidence();
  private final Sighting words = new Sighting();
  private final Sighting missing = new Sighting();
  private final boolean typed;
  private final boolean json;
  private final boolean quotesMarkText;
  private long booleans;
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
    if (form == Cell.Form.NULL || (words.any() && !typed)) {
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
      booleans++;
    } else if (isCode(cell)) {
      words.add(cell, line);
    } else {
      seeValue(cell, line);
    }
  }

  private void seeValue(Cell cell, long line) {
    if (!numbers.see(cell, line) && !dates.see(cell, line)) {
      words.add(cell, line);
    }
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
    long values = numbers.count() + dates.count() + booleans;
    if (values == 0) {
      return null;
    }
    if (values == numbers.count()) {
      boolean numeric =
          (json ? hasJsonNumbers : !numbers.looksLikeCodes())
              && (conventions.decimal() != null || !numbers.hasBothMarks());
      return numeric ? ColumnType.NUMERIC : ColumnType.TEXT;
    }
    if (values == dates.count()) {
      return dates.type();
    }
    return values == booleans ? ColumnType.BOOLEAN : ColumnType.TEXT;
  }

  /** What keeps a field that starts with numbers or dates from being given their type. */
  @Nullable String obstacle() {
    if (numbers.hasBothMarks()) {
      return numbers.bothMarks();
    }
    return words.any() && numbers.count() + dates.count() > 0 ? words.toString() : null;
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
