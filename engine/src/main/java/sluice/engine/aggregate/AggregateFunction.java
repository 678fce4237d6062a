package sluice.engine.aggregate;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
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
  JSONB_OBJECT_AGG;

  static final Map<String, AggregateFunction> BY_NAME = byName();

  private final @Nullable String alias;

  AggregateFunction() {
    alias = null;
  }

  AggregateFunction(String alias) {
    this.alias = alias;
  }

  static AggregateFunction of(AggregateCall call) {
    return OrderStatistics.standsIn(call)
        ? ARRAY_AGG
        : requireNonNull(BY_NAME.get(call.function()), call.function());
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
    return this == STRING_AGG || keepsNulls();
  }

  boolean keepsNulls() {
    return this == ARRAY_AGG || makesJson();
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
    for (AggregateFunction function : values()) {
      names.put(function.name().toLowerCase(Locale.ROOT), function);
      if (function.alias != null) {
        names.put(function.alias, function);
      }
    }
    return Collections.unmodifiableMap(names);
  }
}
