package sluice.engine.plain;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.function.IntUnaryOperator;
import sluice.values.column.Column;
import sluice.values.column.Values;
import sluice.values.plan.SortKey;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * An edge of a {@code RANGE} frame that has an offset. It compares exact numbers, so moving a value
 * by the offset never overflows; only floats are moved as floats.
 */
final class RangeEdge implements IntUnaryOperator {
  private static final BigDecimal MICROS_PER_DAY = BigDecimal.valueOf(Interval.MICROS_PER_DAY);
  private static final BigDecimal BEYOND_ALL = BigDecimal.TEN.pow(40);
  private static final long MICROS_PER_SECOND = 1_000_000;

  private final Ordering ordering;
  private final SortKey key;
  private final SqlType type;
  private final Column values;
  private final Object offset;
  private final boolean end;
  private final ZoneId zone;

  /** 1 if the edge's value is above the row's, and -1 if it is below. */
  private final int direction;

  RangeEdge(
      Ordering ordering,
      SortKey key,
      Column values,
      Object offset,
      boolean preceding,
      boolean end,
      Scope scope) {
    this.ordering = ordering;
    this.key = key;
    this.values = values;
    this.offset = offset;
    this.end = end;
    type = key.value().type();
    direction = preceding == key.descending() ? 1 : -1;
    zone = type.kind() == Kind.TIMESTAMPTZ ? scope.formats().zone() : ZoneOffset.UTC;
    if (offset instanceof Double distance
        ? distance.isNaN() || distance < 0
        : exact(offset).signum() < 0) {
      throw Frames.invalidOffset("invalid preceding or following size in window function");
    }
  }

  @Override
  public int applyAsInt(int row) {
    if (values.isNull(row)) {
      return ordering.peersStart(row, end ? 1 : 0);
    }
    IntUnaryOperator comparison = comparisonWithEdge(row);
    int low = ordering.partitionStart(row);
    int high = ordering.partitionEnd(row);
    while (low < high) {
      int middle = low + high >>> 1;
      int order;
      if (values.isNull(middle)) {
        order = key.nullsFirst() ? -1 : 1;
      } else {
        order = key.descending() ? -comparison.applyAsInt(middle) : comparison.applyAsInt(middle);
      }
      if (end ? order > 0 : order >= 0) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** Compares the value of any row with that of this row, moved by the offset. */
  private IntUnaryOperator comparisonWithEdge(int row) {
    if (value(row) instanceof Double own) {
      double moved = own + direction * ((Number) offset).doubleValue();
      double edge =
          Double.isNaN(moved) && !own.isNaN() ? direction * Double.POSITIVE_INFINITY : moved;
      return other -> Double.compare((Double) value(other) + 0.0, edge + 0.0);
    }
    BigDecimal edge =
        type.isTimestamp() || type.kind() == Kind.DATE
            ? movedTime(row)
            : position(row).add(direction < 0 ? distance().negate() : distance());
    return other -> position(other).compareTo(edge);
  }

  private BigDecimal distance() {
    return type.kind() == Kind.TIME
        ? BigDecimal.valueOf(((Interval) offset).micros())
        : exact(offset);
  }

  private BigDecimal movedTime(int row) {
    long stored = (Long) value(row);
    if (stored == Long.MIN_VALUE || stored == Long.MAX_VALUE) {
      return position(row);
    }
    Interval span = (Interval) offset;
    long perSecond = type.kind() == Kind.DATE ? 1 : MICROS_PER_SECOND;
    long seconds =
        type.kind() == Kind.DATE
            ? stored * (Interval.MICROS_PER_DAY / MICROS_PER_SECOND)
            : Math.floorDiv(stored, perSecond);
    try {
      long moved =
          Instant.ofEpochSecond(seconds)
              .atZone(zone)
              .plusMonths((long) direction * span.months())
              .plusDays((long) direction * span.days())
              .toEpochSecond();
      return BigDecimal.valueOf(moved, -6)
          .add(BigDecimal.valueOf(Math.floorMod(stored, perSecond)))
          .add(BigDecimal.valueOf(span.micros()).multiply(BigDecimal.valueOf(direction)));
    } catch (DateTimeException e) {
      return direction < 0 ? BEYOND_ALL.negate() : BEYOND_ALL;
    }
  }

  private BigDecimal position(int row) {
    return type.kind() == Kind.DATE
        ? exact(value(row)).multiply(MICROS_PER_DAY)
        : exact(value(row));
  }

  private Object value(int row) {
    return requireNonNull(Values.get(type, values, row));
  }

  private static BigDecimal exact(Object value) {
    if (value instanceof Interval span) {
      return BigDecimal.valueOf((long) span.months() * Intervals.DAYS_PER_MONTH + span.days())
          .multiply(MICROS_PER_DAY)
          .add(BigDecimal.valueOf(span.micros()));
    }
    return value instanceof BigDecimal decimal
        ? decimal
        : BigDecimal.valueOf(((Number) value).longValue());
  }
}
