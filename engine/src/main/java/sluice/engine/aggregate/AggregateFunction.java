package sluice.engine.aggregate;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sluice.values.plan.AggregateCall;

/** The aggregate functions. */
enum AggregateFunction {
  COUNT,
  SUM,
  AVG,
  MIN,
  MAX,
  BOOL_AND("every"),
  BOOL_OR,
  VAR_SAMP("variance"),
  VAR_POP,
  STDDEV_SAMP("stddev"),
  STDDEV_POP,
  STRING_AGG,
  ARRAY_AGG,
  JSON_AGG,
  JSONB_AGG,
  JSON_OBJECT_AGG,
  JSONB_OBJECT_AGG,
  FIRST_VALUE,
  LAST_VALUE,
  /** The window function {@code first_value}, to which NULL is a value like any other. */
  FIRST_IN_FRAME,
  LAST_IN_FRAME,
  /** A key as one of its group's rows spells it. */
  KEY_SPELLING;

  /** The functions that SQL can name. Only a planner calls the others. */
  static final Map<String, AggregateFunction> BY_NAME = byName();

  private final @Nullable String alias;

  AggregateFunction() {
    alias = null;
  }

  AggregateFunction(String alias) {
    this.alias = alias;
  }

  static AggregateFunction of(AggregateCall call) {
    if (OrderStatistics.standsIn(call)) {
      return ARRAY_AGG;
    }
    AggregateFunction named = BY_NAME.get(call.function());
    return named == null ? valueOf(call.function().toUpperCase(Locale.ROOT)) : named;
  }

  /** Whether its result is the value of the group's first or last row. */
  boolean picksEnd() {
    return picksLast() || this == FIRST_VALUE || this == FIRST_IN_FRAME;
  }

  boolean picksLast() {
    return this == LAST_VALUE || this == LAST_IN_FRAME;
  }

  /** Whether it measures how far values spread. */
  boolean isSpread() {
    return isSample() || this == VAR_POP || this == STDDEV_POP;
  }

  boolean isSample() {
    return this == VAR_SAMP || this == STDDEV_SAMP;
  }

  boolean isDeviation() {
    return this == STDDEV_SAMP || this == STDDEV_POP;
  }

  /** Whether its result holds every value, in order. */
  boolean collects() {
    return this == STRING_AGG || this == ARRAY_AGG || makesJson();
  }

  boolean keepsNulls() {
    return this == ARRAY_AGG || makesJson() || this == FIRST_IN_FRAME || this == LAST_IN_FRAME;
  }

  boolean makesJson() {
    return this == JSON_AGG
        || this == JSONB_AGG
        || this == JSON_OBJECT_AGG
        || this == JSONB_OBJECT_AGG;
  }

  boolean ignoresRepeats() {
    return this == MIN || this == MAX || this == BOOL_AND || this == BOOL_OR;
  }

  private static Map<String, AggregateFunction> byName() {
    Map<String, AggregateFunction> names = new TreeMap<>();
    for (AggregateFunction function : EnumSet.range(COUNT, LAST_VALUE)) {
      names.put(function.name().toLowerCase(Locale.ROOT), function);
      if (function.alias != null) {
        names.put(function.alias, function);
      }
    }
    return Collections.unmodifiableMap(names);
  }
}
