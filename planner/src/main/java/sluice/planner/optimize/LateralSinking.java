package sluice.planner.optimize;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.engine.condition.Effects;
import sluice.values.Lists;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/**
 * Moves {@code LATERAL} items beneath a cross join, each onto the side that it reads, where that
 * lets an equality join the sides. In {@code FROM a, b, LATERAL (SELECT a.x + 1 AS y) l WHERE b.x =
 * l.y}, the item would otherwise run for every pair.
 */
final class LateralSinking {
  private static final int LEFT = 0;
  private static final int RIGHT = 1;

  private final Plan[] sides;

  /** For each column so far: its side, and its place there. */
  private final List<Place> places = new ArrayList<>();

  private record Place(int side, int column) {}

  private LateralSinking(Plan.Join join) {
    sides = new Plan[] {join.left(), join.right()};
    addPlaces(LEFT, 0);
    addPlaces(RIGHT, 0);
  }

  /** The same rows with the join on top, or null if these terms above it would gain nothing. */
  static @Nullable Plan of(Plan top, List<Expr> terms) {
    Deque<Plan> items = new ArrayDeque<>();
    Plan below = top;
    for (;
        below instanceof Plan.Lateral || below instanceof Plan.Expand;
        below = below.inputs().get(0)) {
      items.push(below);
    }
    if (items.isEmpty()
        || !(below instanceof Plan.Join join)
        || join.kind() != Plan.JoinKind.INNER) {
      return null;
    }
    LateralSinking sinking = new LateralSinking(join);
    // An item may fail on rows that a term between the sides keeps from it.
    if (Lists.concat(Exprs.conjuncts(join.condition()), terms).stream()
        .anyMatch(term -> Exprs.within(term, 0, join.width()) && sinking.readsBoth(term))) {
      return null;
    }
    if (!items.stream().allMatch(sinking::sink)
        || terms.stream().noneMatch(term -> Exprs.calls(term, "=") && sinking.readsBoth(term))) {
      return null;
    }
    return new Plan.Project(
        join.with(List.of(sinking.sides), sinking::overJoin),
        Exprs.columns(top.fields()).stream().map(sinking::overJoin).toList(),
        Field.names(top.fields()));
  }

  private boolean sink(Plan item) {
    Set<Integer> read = sidesOf(item.expressions());
    List<Plan> inputs = new ArrayList<>(item.inputs());
    if (read.size() > 1
        || item.expressions().stream().anyMatch(Effects::isVolatile)
        || inputs.stream().skip(1).anyMatch(Effects::isVolatile)) {
      return false;
    }
    int side = read.contains(RIGHT) ? RIGHT : LEFT;
    int width = sides[side].width();
    inputs.set(0, sides[side]);
    sides[side] =
        item.with(inputs, value -> Exprs.renumber(value, column -> places.get(column).column));
    addPlaces(side, width);
    return true;
  }

  private void addPlaces(int side, int from) {
    IntStream.range(from, sides[side].width())
        .forEach(column -> places.add(new Place(side, column)));
  }

  private boolean readsBoth(Expr term) {
    return sidesOf(List.of(term)).size() > 1;
  }

  private Set<Integer> sidesOf(List<Expr> expressions) {
    return Exprs.usedColumns(expressions).stream()
        .mapToObj(column -> places.get(column).side)
        .collect(Collectors.toSet());
  }

  private Expr overJoin(Expr expression) {
    return Exprs.renumber(
        expression,
        column ->
            places.get(column).column
                + (places.get(column).side == LEFT ? 0 : sides[LEFT].width()));
  }
}
