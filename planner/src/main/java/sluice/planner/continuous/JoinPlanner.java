package sluice.planner.continuous;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.values.Lists;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/**
 * Plans joins. It looks for what bounds a join's state: a lookup, a shared window, or a range of
 * event time.
 */
final class JoinPlanner {
  private final Draft draft;
  private final OperatorPlanner operators;

  JoinPlanner(Draft draft, OperatorPlanner operators) {
    this.draft = draft;
    this.operators = operators;
  }

  Part join(Plan.Join join) {
    Sides sides =
        new Sides(
            operators.plan(join.left()),
            operators.plan(join.right()),
            join.kind(),
            Exprs.conjuncts(join.condition()));
    boolean appends = !sides.left.updates() && !sides.right.updates();
    boolean fixedRight = sides.right.inputs().stream().allMatch(input -> input.relation == null);
    Part part =
        join.lookup() || fixedRight && appends && !join.kind().padsRightRows()
            ? lookup(sides)
            : appends ? timeBounded(sides) : null;
    if (part != null) {
      return part;
    }
    sides.rest.forEach(term -> draft.requireRepeatable(term, true));
    if (Stream.concat(sides.left.inputs().stream(), sides.right.inputs().stream())
        .anyMatch(input -> input.relation != null && input.relation.isStream())) {
      draft.warn(
          "the state of this join has no bound: it keeps every row of both sides. Bound it with a range of event time or a window, or look a table up FOR SYSTEM_TIME AS OF PROCTIME()");
    }
    boolean updates =
        !appends || join.kind() != Plan.JoinKind.INNER && join.kind() != Plan.JoinKind.SEMI;
    return sides.part(
        () -> new Node.Unbounded(sides.left.updates(), sides.right.updates()),
        updates,
        role -> role.withTime(null),
        role -> role.withTime(null));
  }

  private Part lookup(Sides sides) {
    if (sides.kind.padsRightRows()) {
      throw draft.refusal("a RIGHT or FULL lookup join", "Use an inner or a LEFT join.");
    }
    if (sides.left.updates()) {
      throw draft.refusal(
          "a lookup from rows that can change",
          "Use a plain join, which follows the changes of both sides.");
    }
    sides.right.inputs().forEach(input -> input.lookup = true);
    sides.mayLose(true, false);
    return sides.part(Node.Lookup::new, false, role -> role, role -> role.withTime(null));
  }

  private @Nullable Part timeBounded(Sides sides) {
    for (Equality equality : sides.equalities) {
      if (equality.leftColumn() >= 0 && equality.rightColumn() >= 0) {
        Part.Role left = sides.left.roles().get(equality.leftColumn());
        Part.Role right = sides.right.roles().get(equality.rightColumn());
        int leftEnd = sides.left.windowEnd(List.of(equality.left()));
        int rightEnd = sides.right.windowEnd(List.of(equality.right()));
        if (leftEnd >= 0
            && rightEnd >= 0
            && left.bound() == right.bound()
            && (left.bound() == Part.Bound.END
                || Objects.equals(left.windows(), right.windows()))) {
          return byWindow(sides, leftEnd, rightEnd);
        }
      }
    }
    return byInterval(sides);
  }

  private Part byWindow(Sides sides, int leftEnd, int rightEnd) {
    long lateness = draft.close(sides.left, leftEnd).lateness();
    draft.close(sides.right, rightEnd);
    sides.mayLose(true, true);
    Node.Within timing = new Node.Within(leftEnd, rightEnd, 0, 0, lateness, lateness, lateness);
    return sides.part(() -> timing, false, Part.Role::afterWindows, Part.Role::afterWindows);
  }

  private @Nullable Part byInterval(Sides sides) {
    Map<List<Integer>, Map<Expr, TimeBound>> byColumns = new LinkedHashMap<>();
    for (Expr term : sides.terms) {
      TimeBound bound = TimeBound.of(term, sides.left.width(), draft);
      if (bound != null
          && sides.left.roles().get(bound.left()).time() != null
          && sides.right.roles().get(bound.right()).time() != null) {
        byColumns
            .computeIfAbsent(List.of(bound.left(), bound.right()), columns -> new LinkedHashMap<>())
            .put(term, bound);
      }
    }
    for (Map.Entry<List<Integer>, Map<Expr, TimeBound>> entry : byColumns.entrySet()) {
      long lower =
          entry.getValue().values().stream().mapToLong(TimeBound::lower).max().orElseThrow();
      long upper =
          entry.getValue().values().stream().mapToLong(TimeBound::upper).min().orElseThrow();
      if (lower != Long.MIN_VALUE && upper != Long.MAX_VALUE) {
        sides.rest.removeIf(
            term -> entry.getValue().containsKey(term) && entry.getValue().get(term).exact());
        return within(sides, entry.getKey().get(0), entry.getKey().get(1), lower, upper);
      }
    }
    return null;
  }

  /**
   * A stored left row can still be emitted until the right watermark is {@code upper} past it, and
   * a right row likewise; so the output lags if its time is used.
   */
  private Part within(Sides sides, int leftTime, int rightTime, long lower, long upper) {
    sides.left.eventTime(leftTime).use(Dataflow.Lateness.BEHIND);
    sides.right.eventTime(rightTime).use(Dataflow.Lateness.BEHIND);
    sides.mayLose(true, true);
    AtomicLong leftLag = new AtomicLong();
    AtomicLong rightLag = new AtomicLong();
    return sides.part(
        () -> new Node.Within(leftTime, rightTime, lower, upper, 1, leftLag.get(), rightLag.get()),
        false,
        only(sides.left, leftTime, rule -> rightLag.set(Math.max(0, upper))),
        only(sides.right, rightTime, rule -> leftLag.set(Math.max(0, -lower))));
  }

  /** Keeps one column of a side as event time, under a new promise. */
  private static UnaryOperator<Part.Role> only(Part side, int column, EventTime time) {
    Part.Role kept = side.roles().get(column);
    return role -> role.withTime(null).withTime(role.equals(kept) ? time : null);
  }

  Part asOf(Plan.AsOfJoin join) {
    Part left = operators.plan(join.left());
    Part right = operators.plan(join.right());
    TimeBound match = TimeBound.of(join.match(), left.width(), draft);
    if (match == null
        || match.lower() != Long.MIN_VALUE
        || match.upper() != 0 && match.upper() != -1) {
      throw draft.refusal(
          "this comparison of an as-of join",
          "Compare the two event times, with the right one at or before the left, as in r.ts <= o.ts.");
    }
    Sides sides =
        new Sides(
            left.timedByStart(match.left()),
            right.timedByStart(match.right()),
            join.outer() ? Plan.JoinKind.LEFT : Plan.JoinKind.INNER,
            Exprs.conjuncts(join.condition()));
    if (!sides.rest.isEmpty()) {
      throw draft.refusal(
          "an as-of join whose ON has more than equalities",
          "ON takes equalities, and conditions on the right side alone. A WHERE can judge the row that was found, but does not look for an earlier one.");
    }
    requireEventTime(sides.left, match.left());
    requireEventTime(sides.right, match.right());
    sides.mayLose(true, true);
    return sides.part(
        () -> new Node.AsOf(match.left(), match.right(), match.upper() == -1),
        false,
        only(sides.left, match.left(), EventTime.SETTLED),
        role -> role.withTime(null));
  }

  private void requireEventTime(Part side, int column) {
    if (side.updates() || side.roles().get(column).time() == null) {
      throw operators.notEventTime("ASOF JOIN", side, Exprs.column(side.fields(), column));
    }
    side.eventTime(column).use(Dataflow.Lateness.BEHIND);
  }

  /** The two sides of a join, and its condition split into keys and the rest. */
  private final class Sides {
    private final Part left;
    private final Part right;
    private final Plan.JoinKind kind;
    private final List<Expr> terms;
    private final List<Equality> equalities = new ArrayList<>();
    private final List<Expr> rest = new ArrayList<>();
    private Draft.@Nullable Loss leftLoss;
    private Draft.@Nullable Loss rightLoss;

    Sides(Part left, Part right, Plan.JoinKind kind, List<Expr> terms) {
      this.left = left;
      this.right = right;
      this.kind = kind;
      this.terms = terms;
      for (Expr term : terms) {
        Equality equality = Equality.of(term, left.width());
        // A key is computed for every row, so one that could fail must not jump ahead of a term
        // that guards it.
        if (equality != null
            && (rest.isEmpty() || equality.leftColumn() >= 0 && equality.rightColumn() >= 0)) {
          equalities.add(equality);
        } else {
          rest.add(term);
        }
      }
    }

    /**
     * Offers the rows without a partner to {@code unmatched}, on each side whose result does not
     * show them anyway.
     */
    void mayLose(boolean onLeft, boolean onRight) {
      leftLoss =
          onLeft && !kind.padsLeftRows() && kind != Plan.JoinKind.ANTI
              ? draft.newLoss(Dataflow.UNMATCHED, left, false)
              : null;
      rightLoss =
          onRight && !kind.padsRightRows() ? draft.newLoss(Dataflow.UNMATCHED, right, false) : null;
    }

    Part part(
        Supplier<Node.Timing> timing,
        boolean updates,
        UnaryOperator<Part.Role> leftRole,
        UnaryOperator<Part.Role> rightRole) {
      List<Field> fields =
          kind.returnsPairs() ? Lists.concat(left.fields(), right.fields()) : left.fields();
      List<Part.Role> roles =
          Lists.concat(
                  roles(left, leftRole, kind.padsRightRows()),
                  roles(right, rightRole, kind.padsLeftRows()))
              .subList(0, fields.size());
      Supplier<Node> node =
          () ->
              new Node.Join(
                  side(left, Equality::left, leftLoss),
                  side(right, Equality::right, rightLoss),
                  kind,
                  Exprs.and(rest),
                  timing.get(),
                  fields);
      return new Part(
          node, fields, updates, roles, keys(), Lists.concat(left.inputs(), right.inputs()));
    }

    /** A column that may be NULL is not event time. */
    private static List<Part.Role> roles(
        Part side, UnaryOperator<Part.Role> rule, boolean nullable) {
      return side.roles().stream()
          .map(role -> nullable ? role.withTime(null) : rule.apply(role))
          .toList();
    }

    private Node.JoinSide side(Part part, Function<Equality, Expr> key, Draft.@Nullable Loss loss) {
      return new Node.JoinSide(
          part.node().get(),
          equalities.stream().map(key).toList(),
          loss == null ? null : loss.side);
    }

    private List<Set<Integer>> keys() {
      List<Set<Integer>> shifted =
          right.keys().stream()
              .map(
                  key ->
                      key.stream().map(column -> column + left.width()).collect(Collectors.toSet()))
              .toList();
      List<Set<Integer>> keys = new ArrayList<>();
      if (!kind.returnsPairs() || !kind.padsRightRows() && isUnique(right, Equality::rightColumn)) {
        keys.addAll(left.keys());
      }
      if (kind.returnsPairs() && !kind.padsLeftRows() && isUnique(left, Equality::leftColumn)) {
        keys.addAll(shifted);
      }
      if (kind == Plan.JoinKind.INNER) {
        left.keys().stream()
            .limit(2)
            .forEach(
                one ->
                    shifted.stream()
                        .limit(2)
                        .forEach(
                            other ->
                                keys.add(
                                    Set.copyOf(
                                        Lists.concat(List.copyOf(one), List.copyOf(other))))));
      }
      return keys;
    }

    private boolean isUnique(Part side, Function<Equality, Integer> column) {
      return side.keys().stream().anyMatch(equalities.stream().map(column).toList()::containsAll);
    }
  }
}
