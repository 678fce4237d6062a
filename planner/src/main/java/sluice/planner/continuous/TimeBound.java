package sluice.planner.continuous;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import sluice.values.catalog.StreamOptions;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Interval;
import sluice.values.type.Kind;

/**
 * What a term of a join says about {@code right time - left time}: that it is at least {@code
 * lower} and at most {@code upper}.
 *
 * @param left the left side's column; {@code right} is counted from the start of the right side
 * @param exact whether the bounds say all that the term does; if not, they are wider
 */
record TimeBound(int left, int right, long lower, long upper, boolean exact) {
  private static final Set<String> COMPARISONS = Set.of("=", "<", "<=", ">", ">=");

  /**
   * A day in a time zone may be this much shorter or longer than 24 hours, and a month than 30
   * days.
   */
  private static final long DAY_SLACK = TimeUnit.HOURS.toMicros(3);

  private static final long MONTH_SLACK = 3 * Interval.MICROS_PER_DAY;

  /** A sum of columns, each taken +1 or -1 times, and a span that may be off by {@code slack}. */
  private record Sum(Map<Integer, Integer> columns, long span, long slack) {
    Sum plus(Sum other, int sign) {
      Map<Integer, Integer> all = new TreeMap<>(columns);
      other.columns.forEach((column, times) -> all.merge(column, sign * times, Integer::sum));
      return new Sum(all, span + sign * other.span, slack + other.slack);
    }
  }

  static boolean comparesTimes(Expr term) {
    return term instanceof Expr.Call call
        && COMPARISONS.contains(call.name())
        && call.operands().stream()
            .allMatch(value -> value.type().isTimestamp() || value.type().kind() == Kind.INTERVAL);
  }

  /** The bound in a term over two sides that meet at {@code split}, or null. */
  static @Nullable TimeBound of(Expr term, int split, Draft draft) {
    if (!comparesTimes(term)) {
      return null;
    }
    Sum first = sum(term.operands().get(0), false, draft);
    Sum second = sum(term.operands().get(1), false, draft);
    Sum difference = first == null || second == null ? null : first.plus(second, -1);
    List<Integer> columns =
        difference == null ? List.of() : List.copyOf(difference.columns.keySet());
    if (difference == null
        || columns.size() != 2
        || columns.get(0) >= split
        || columns.get(1) < split) {
      return null;
    }
    int sign = requireNonNull(difference.columns.get(columns.get(1)));
    if (Math.abs(sign) != 1 || requireNonNull(difference.columns.get(columns.get(0))) != -sign) {
      return null;
    }
    // The term is now: sign * (right - left) + span, compared with 0.
    String operator = ((Expr.Call) term).name();
    long edge = -difference.span * sign;
    long strict = operator.equals("<") || operator.equals(">") ? 1 : 0;
    boolean atMost = operator.equals("=") || operator.startsWith("<") == sign > 0;
    boolean atLeast = operator.equals("=") || !atMost;
    return new TimeBound(
        columns.get(0),
        columns.get(1) - split,
        atLeast ? edge + strict - difference.slack : Long.MIN_VALUE,
        atMost ? edge - strict + difference.slack : Long.MAX_VALUE,
        difference.slack == 0);
  }

  private static @Nullable Sum sum(Expr value, boolean zoned, Draft draft) {
    if (value.type().isTimestamp() && Part.columnOf(value) >= 0) {
      return new Sum(Map.of(Part.columnOf(value), 1), 0, 0);
    }
    if (value.type().kind() == Kind.INTERVAL && Exprs.within(value, 0, 0)) {
      if (!(draft.value(value) instanceof Interval span)
          || Math.abs(span.months()) > 12_000
          || Math.abs(span.days()) > 366_000
          || Math.abs((double) span.micros()) > StreamOptions.LONGEST_SPAN) {
        return null;
      }
      boolean shifts =
          zoned
              && (span.days() != 0 || span.months() != 0)
              && !draft.context().environment().formats().zone().getRules().isFixedOffset();
      return new Sum(
          Map.of(),
          span.fixedMicros() + span.months() * 30L * Interval.MICROS_PER_DAY,
          Math.abs(span.months()) * MONTH_SLACK + (shifts ? DAY_SLACK : 0));
    }
    if (value.operands().size() == 2 && (Exprs.calls(value, "+") || Exprs.calls(value, "-"))) {
      boolean inZone = zoned || value.type().kind() == Kind.TIMESTAMPTZ;
      Sum first = sum(value.operands().get(0), inZone, draft);
      Sum second = sum(value.operands().get(1), inZone, draft);
      return first == null || second == null
          ? null
          : first.plus(second, Exprs.calls(value, "+") ? 1 : -1);
    }
    return null;
  }
}
