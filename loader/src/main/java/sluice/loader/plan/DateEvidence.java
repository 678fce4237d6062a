package sluice.loader.plan;

import java.util.EnumSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.connectors.spelling.DateOrder;
import sluice.connectors.spelling.SpelledDate;
import sluice.loader.read.Cell;
import sluice.loader.read.Excerpt;
import sluice.loader.value.Shape;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** What the dates of one field say about their order and its type. */
final class DateEvidence {
  private final Set<DateOrder> possible = EnumSet.allOf(DateOrder.class);

  /** The dates that depend on the order. */
  private final Sighting uncertain = new Sighting();

  /** The date that left no order possible. */
  private final Sighting contrary = new Sighting();

  private boolean allDotted = true;
  private boolean hasTimes;
  private boolean hasOffsets;
  private long count;

  /** Returns false if the cell is no date. */
  boolean see(Cell cell, long line) {
    Shape shape = cell.shape();
    if (shape == Shape.DATE || shape == Shape.TIMESTAMP || shape == Shape.ZONED) {
      hasTimes |= shape != Shape.DATE;
      hasOffsets |= shape == Shape.ZONED;
    } else {
      SpelledDate date = shape == Shape.OTHER ? SpelledDate.parse(cell.text()) : null;
      if (date == null) {
        return false;
      }
      hasTimes |= date.time() != null;
      hasOffsets |= date.offset() != null;
      if (!date.isCertain()) {
        uncertain.add(cell, line);
        allDotted &= date.dotted();
        if (possible.retainAll(date.readings().keySet()) && possible.isEmpty()) {
          contrary.add(cell, line);
        }
      }
    }
    count++;
    return true;
  }

  long count() {
    return count;
  }

  boolean hasOffsets() {
    return hasOffsets;
  }

  ColumnType type() {
    if (hasOffsets) {
      return ColumnType.TIMESTAMPTZ;
    }
    return hasTimes ? ColumnType.TIMESTAMP : ColumnType.DATE;
  }

  boolean dependsOnOrder() {
    return uncertain.any();
  }

  /** The order that values of this field prove, if they do. */
  @Nullable DateOrder proven() {
    return possible.size() == 1 ? possible.iterator().next() : null;
  }

  /**
   * @param elsewhere the order that the other fields of the file prove
   */
  DateOrder decide(String field, @Nullable DateOrder elsewhere) {
    DateOrder proven = proven();
    if (proven != null) {
      return proven;
    }
    if (!uncertain.any() || (allDotted && possible.contains(DateOrder.DMY))) {
      return DateOrder.DMY;
    }
    if (elsewhere != null && possible.contains(elsewhere)) {
      return elsewhere;
    }
    String problem =
        possible.isEmpty()
            ? "the date " + contrary + " cannot be in the same order as those before it"
            : possible.stream()
                .map(DateOrder::description)
                .collect(
                    Collectors.joining(" or the ", "the date " + uncertain + " may have the ", ""));
    throw new SqlException(
            SqlState.INVALID_DATETIME_FORMAT, "in " + Excerpt.of(field) + ", " + problem)
        .withHint("Use --date-order with dmy, mdy or ymd.");
  }
}
