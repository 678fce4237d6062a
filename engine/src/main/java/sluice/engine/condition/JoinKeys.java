package sluice.engine.condition;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import sluice.values.function.Coercions;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * A join condition, split into pairs of values that must be equal and the rest.
 *
 * @param left keys over the left input's columns
 * @param right keys over the right input's own columns, each held as its left partner is
 * @param strict the keys in which NULL matches nothing
 * @param rest what remains to test on each pair of rows
 */
public record JoinKeys(List<Expr> left, List<Expr> right, List<Integer> strict, Expr rest) {
  private static final List<Set<Kind>> HELD_ALIKE =
      List.of(
          Set.of(Kind.SMALLINT, Kind.INTEGER, Kind.BIGINT),
          Set.of(Kind.REAL, Kind.DOUBLE),
          Set.of(Kind.TEXT, Kind.VARCHAR, Kind.NAME));

  /**
   * A key is computed for every row of its input. So one that can fail is computed only where the
   * terms before it hold, and is no key if one of those needs both inputs.
   */
  public static JoinKeys of(Expr condition, int leftWidth) {
    List<Expr> left = new ArrayList<>();
    List<Expr> right = new ArrayList<>();
    List<Integer> strict = new ArrayList<>();
    List<Expr> rest = new ArrayList<>();
    List<Expr> before = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(condition)) {
      boolean equality = Exprs.calls(term, "=");
      List<Expr> sides =
          equality || Exprs.is(term, Expr.Form.NOT_DISTINCT) ? sides(term, leftWidth) : List.of();
      if (!sides.isEmpty() && Effects.canFail(term)) {
        sides = equality ? guarded(sides, before, leftWidth) : List.of();
      }
      if (sides.isEmpty()) {
        rest.add(term);
      } else {
        if (equality) {
          strict.add(left.size());
        }
        left.add(sides.get(0));
        right.add(Exprs.shift(sides.get(1), -leftWidth));
      }
      before.add(term);
    }
    return new JoinKeys(left, right, strict, Exprs.and(rest));
  }

  /**
   * The operands of a comparison, the left input's first and both held alike; nothing unless each
   * reads one input.
   */
  public static List<Expr> sides(Expr comparison, int leftWidth) {
    Expr first = comparison.operands().get(0);
    Expr second = comparison.operands().get(1);
    if (Effects.isVolatile(comparison)) {
      return List.of();
    }
    if (readsOnly(first, 0, leftWidth) && readsOnly(second, leftWidth, Integer.MAX_VALUE)) {
      return alike(first, second);
    }
    return readsOnly(second, 0, leftWidth) && readsOnly(first, leftWidth, Integer.MAX_VALUE)
        ? alike(second, first)
        : List.of();
  }

  /** Two comparable values, cast if need be so that equal ones make equal keys. */
  public static List<Expr> alike(Expr first, Expr second) {
    SqlType one = first.type();
    SqlType other = second.type();
    boolean sameLayout =
        switch (one.kind()) {
          case NUMERIC ->
              other.kind() == Kind.NUMERIC
                  && one.isLong() == other.isLong()
                  && (!one.isLong() || one.scale() == other.scale());
          case ARRAY -> one.equals(other);
          default ->
              one.kind() == other.kind()
                  || HELD_ALIKE.stream()
                      .anyMatch(
                          kinds -> kinds.contains(one.kind()) && kinds.contains(other.kind()));
        };
    if (sameLayout) {
      return List.of(first, second);
    }
    SqlType common = Coercions.commonType(List.of(one, other), "JOIN").unlimited();
    return Stream.of(first, second)
        .map(value -> value.type().equals(common) ? value : new Expr.Cast(value, common, false))
        .toList();
  }

  private static boolean readsOnly(Expr value, int from, int to) {
    return Exprs.within(value, from, to) && !Exprs.within(value, 0, 0);
  }

  private static List<Expr> guarded(List<Expr> sides, List<Expr> before, int leftWidth) {
    List<Expr> onLeft = before.stream().filter(term -> Exprs.within(term, 0, leftWidth)).toList();
    List<Expr> onRight =
        before.stream().filter(term -> Exprs.within(term, leftWidth, Integer.MAX_VALUE)).toList();
    if (!before.stream().allMatch(term -> onLeft.contains(term) || onRight.contains(term))) {
      return List.of();
    }
    return List.of(where(onLeft, sides.get(0)), where(onRight, sides.get(1)));
  }

  private static Expr where(List<Expr> guards, Expr value) {
    return guards.isEmpty()
        ? value
        : new Expr.Special(
            Expr.Form.CASE,
            List.of(Exprs.and(guards), value, new Expr.Constant(value.type(), null)),
            value.type());
  }
}
