package sluice.values.compile;

import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Values;
import sluice.values.function.Memo;
import sluice.values.function.Slice;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;

/** The elements of an array, hashed so that equal values meet. */
public final class ValueSet {
  private static final long SPREAD = 0x9e37_79b9_7f4a_7c15L;

  private final Set<Object> objects = new HashSet<>();

  /** An open-addressed table, in which zero marks a free slot. */
  private final long[] longs;

  private final boolean empty;
  private boolean hasZero;
  private boolean hasNull;

  private ValueSet(List<?> elements, SqlType type) {
    Representation key = keyOf(type, type);
    empty = elements.isEmpty();
    longs =
        new long
            [key == Representation.LONG || key == Representation.DOUBLE
                ? Integer.highestOneBit(elements.size() + 1) * 4
                : 0];
    for (Object element : elements) {
      if (element == null) {
        hasNull = true;
      } else if (key == Representation.LONG) {
        add(((Number) element).longValue());
      } else if (key == Representation.DOUBLE) {
        add(bits((Double) element));
      } else {
        objects.add(
            key == Representation.SLICE
                ? new Slice(Values.toBytes(type, element))
                : normal(element));
      }
    }
  }

  public static ValueSet of(Object array, SqlType element, Memo<Object, ValueSet> memo) {
    return memo.get(array, elements -> new ValueSet((List<?>) elements, element));
  }

  /** The form in which to look a value up among such elements; null if they cannot be hashed. */
  static @Nullable Representation keyOf(SqlType value, SqlType element) {
    Kind left = value.kind();
    Kind right = element.kind();
    return switch (left) {
      case SMALLINT, INTEGER, BIGINT, OID -> Representation.LONG;
      case REAL, DOUBLE -> Representation.DOUBLE;
      case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> left == right ? Representation.LONG : null;
      case TEXT, VARCHAR, NAME, INTERNAL_CHAR, BYTEA, UUID ->
          right == Kind.CHAR ? null : Representation.SLICE;
      case NUMERIC, CHAR, BOOLEAN -> left == right ? Representation.OBJECT : null;
      default -> null;
    };
  }

  public boolean contains(long value) {
    return value == 0 ? hasZero : longs[slot(value)] == value;
  }

  public boolean contains(double value) {
    return contains(bits(value));
  }

  public boolean contains(Slice value) {
    return objects.contains(value);
  }

  public boolean contains(Object value) {
    return objects.contains(normal(value));
  }

  /** Whether a value that was not found gives NULL rather than false. */
  public boolean leavesUnknown(boolean valueIsNull) {
    return hasNull || (valueIsNull && !empty);
  }

  private void add(long value) {
    hasZero |= value == 0;
    longs[slot(value)] = value;
  }

  private int slot(long value) {
    int mask = longs.length - 1;
    int slot = (int) (value * SPREAD >>> Long.numberOfLeadingZeros(mask));
    while (longs[slot] != 0 && longs[slot] != value) {
      slot = slot + 1 & mask;
    }
    return slot;
  }

  private static long bits(double value) {
    return value == 0 ? 0 : Double.doubleToLongBits(value);
  }

  private static Object normal(Object value) {
    if (value instanceof BigDecimal number) {
      return Numerics.stripped(number);
    }
    return value instanceof String padded ? Strings.unpad(padded) : value;
  }
}
