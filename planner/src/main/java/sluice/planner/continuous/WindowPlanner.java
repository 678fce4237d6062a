package sluice.planner.continuous;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.Aggregates;
import sluice.engine.aggregate.Aggregation;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.grid.WindowGrid;
import sluice.values.Lists;
import sluice.values.codec.KeyCodec;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Field;

/** Plans window functions in {@code FROM}, and aggregates with or without them. */
final class WindowPlanner {
  private final Draft draft;
  private final OperatorPlanner operators;

  WindowPlanner(Draft draft, OperatorPlanner operators) {
    this.draft = draft;
    this.operators = operators;
  }

  Part assign(Plan.Window window) {
    return assign(window, input(window));
  }

  private Part input(Plan.Window window) {
    Part input = operators.plan(window.input());
    int time = Part.columnOf(window.time());
    boolean byEnd =
        time >= 0
            && (input.roles().get(time).bound() == Part.Bound.END
                || input.fields().get(time).name().equals("window_end"));
    if (byEnd && window.spec().shape() != WindowSpec.Shape.SESSION) {
      draft.warn(
          "windowing by window_end moves each window into the next: the one that ends at 11:00 counts for the hour from 11:00. Window by window_start or window_time to keep it in its own");
    }
    return input.timedByStart(time);
  }

  private Part assign(Plan.Window window, Part input) {
    int time = timeColumn(window, input);
    WindowSpec spec = window.spec();
    EventTime clock = input.updates() ? null : input.roles().get(time).time();
    if (spec.shape() == WindowSpec.Shape.SESSION) {
      return sessions(window, input, time, clock);
    }
    // Until an operator waits for these windows, none of them closes.
    AtomicLong lateness = new AtomicLong(Long.MAX_VALUE);
    Part part =
        input.extend(
            below -> new Node.Windows(below, time, spec, lateness.get(), window.fields()),
            window.fields());
    part =
        part.withChanges(
            input.updates(), new WindowGrid(spec).isTumbling() ? input.keys() : List.of());
    if (clock == null) {
      return part;
    }
    EventTime end =
        rule -> {
          if (rule != null) {
            lateness.set(draft.options().lateness());
          }
          clock.use(rule == null ? null : new Dataflow.Lateness(spec, draft.options().lateness()));
        };
    return part.withRoles(withBounds(input, Part.Role.start(end, spec), Part.Role.end(end, spec)));
  }

  /** Earlier windows lose their meaning, so that a later operator cannot mix the bounds of two. */
  private static List<Part.Role> withBounds(Part input, Part.Role start, Part.Role end) {
    return Lists.concat(
        input.roles().stream()
            .map(role -> role.bound() == Part.Bound.NONE ? role : role.withTime(null))
            .toList(),
        List.of(start, end));
  }

  private Part sessions(Plan.Window window, Part input, int time, @Nullable EventTime clock) {
    if (clock == null && !draft.once()) {
      throw operators.notEventTime("SESSION", input, window.time());
    }
    if (draft.options().lateness() > 0) {
      throw draft.refusal(
          "SESSION with allowed_lateness",
          "A session takes every row that is not behind the watermark. Read a stream whose WATERMARK has a longer delay.");
    }
    if (clock != null) {
      clock.use(Dataflow.Lateness.BEHIND);
    }
    boolean early = draft.options().early();
    Part part =
        input.extend(
            below ->
                new Node.Sessions(
                    below, time, window.spec().size(), window.partition(), early, window.fields()),
            window.fields());
    return part.withRoles(
            withBounds(
                input.mapRoles(role -> role.withTime(null)),
                Part.Role.start(null, window.spec()),
                Part.Role.end(EventTime.SETTLED, window.spec())))
        .withChanges(early, List.of());
  }

  /**
   * Over rows that can change, a window function only adds its two columns. Over a stream it needs
   * the watermark.
   */
  private int timeColumn(Plan.Window window, Part input) {
    int time = Part.columnOf(window.time());
    if (time < 0 || input.roles().get(time).time() == null && !input.updates() && !draft.once()) {
      throw operators.notEventTime(window.spec().shape().name(), input, window.time());
    }
    return time;
  }

  Part aggregate(Plan.Aggregate aggregate) {
    if (!(aggregate.input() instanceof Plan.Window window)) {
      return aggregate(aggregate, operators.plan(aggregate.input()));
    }
    Part rows = input(window);
    window.expressions().forEach(expression -> draft.requireRepeatable(expression, rows.updates()));
    Part assigned = assign(window, rows);
    int end = assigned.windowEnd(aggregate.keys());
    List<Expr> keys =
        aggregate.keys().stream().filter(key -> Part.columnOf(key) < rows.width()).toList();
    Plan.Aggregate withoutBounds =
        new Plan.Aggregate(window.input(), keys, aggregate.calls(), List.of());
    if (end < 0
        || !withoutBounds.expressions().stream()
            .allMatch(expression -> Exprs.within(expression, 0, rows.width()))) {
      return aggregate(aggregate, assigned);
    }
    int time = Part.columnOf(window.time());
    WindowSpec spec = window.spec();
    if (spec.shape() == WindowSpec.Shape.SESSION) {
      boolean early = draft.options().early();
      boolean compact =
          !draft.once()
              && Set.copyOf(keys).equals(Set.copyOf(window.partition()))
              && aggregate.calls().stream()
                  .allMatch(early ? Aggregation::ignoresArrival : Aggregation::isCompact);
      return compact
          ? fused(
              aggregate,
              window,
              assigned,
              keys,
              early,
              made ->
                  new Node.SessionAggregate(
                      rows.node().get(), time, spec.size(), keys, aggregate.calls(), early, made))
          : aggregate(aggregate, assigned);
    }
    // With several inputs, the windows that a row has missed depend on which it came from, so rows
    // cannot share a slice. Nor do slices keep the order in which their rows arrived.
    boolean sliced =
        !draft.options().corrects()
            && (new WindowGrid(spec).isTumbling()
                || rows.inputs().stream().filter(input -> !input.lookup).count() == 1
                    && aggregate.calls().stream().noneMatch(Aggregation::picksByArrival));
    return sliced
        ? fused(
            aggregate,
            window,
            assigned,
            keys,
            false,
            made ->
                new Node.WindowAggregate(
                    rows.node().get(), time, spec, keys, aggregate.calls(), made))
        : aggregate(aggregate, assigned);
  }

  /**
   * One operator that both assigns and aggregates. Its fields are the keys that are not bounds, the
   * aggregates, and the bounds.
   */
  private Part fused(
      Plan.Aggregate aggregate,
      Plan.Window window,
      Part assigned,
      List<Expr> keys,
      boolean updates,
      Function<List<Field>, Node> operator) {
    int width = window.input().width();
    draft.close(assigned, width + 1);
    List<Field> shown = aggregate.fields();
    List<Field> made =
        new ArrayList<>(
            keys.stream().map(key -> shown.get(aggregate.keys().indexOf(key))).toList());
    made.addAll(shown.subList(aggregate.keys().size(), shown.size()));
    int bounds = made.size();
    made.addAll(window.fields().subList(width, width + 2));
    List<Expr> values = new ArrayList<>();
    for (Expr key : aggregate.keys()) {
      values.add(
          Exprs.column(
              made, keys.contains(key) ? keys.indexOf(key) : bounds + Part.columnOf(key) - width));
    }
    values.addAll(Exprs.columns(made).subList(keys.size(), bounds));
    return grouped(
        aggregate,
        assigned,
        () -> new Node.Calc(operator.apply(made), Expr.TRUE, values, shown),
        updates,
        true);
  }

  private Part aggregate(Plan.Aggregate aggregate, Part input) {
    int end = input.windowEnd(aggregate.keys());
    if (end < 0 && aggregate.calls().isEmpty() && !aggregate.keys().isEmpty() && !input.updates()) {
      return distinct(aggregate, input);
    }
    Node.Closing closing = end < 0 ? null : draft.close(input, end);
    List<Field> shown = aggregate.fields();
    if (closing == null || closing.early() || closing.lateness() > 0) {
      return grouped(
          aggregate, input, () -> updating(aggregate, input, closing), true, closing != null);
    }
    List<Field> made = Lists.concat(shown, List.of(input.fields().get(end)));
    Supplier<Node> node =
        () ->
            new Node.Calc(
                new Node.WindowAggregate(
                    input.node().get(), end, null, aggregate.keys(), aggregate.calls(), made),
                Expr.TRUE,
                Exprs.columns(shown),
                shown);
    return grouped(aggregate, input, node, false, true);
  }

  /**
   * An aggregate whose result updates. The row that first spelled a group's key may be retracted,
   * so a key that has several spellings is shown from an aggregate of those that are left.
   */
  private static Node updating(
      Plan.Aggregate aggregate, Part input, Node.@Nullable Closing closing) {
    List<Field> shown = aggregate.fields();
    List<Field> made = new ArrayList<>(shown);
    List<AggregateCall> calls = new ArrayList<>(aggregate.calls());
    List<Expr> values = new ArrayList<>(Exprs.columns(shown));
    for (int key = 0; input.updates() && key < aggregate.keys().size(); key++) {
      if (!KeyCodec.isExact(shown.get(key).type())) {
        calls.add(Aggregates.spellingOf(aggregate.keys().get(key)));
        made.add(shown.get(key));
        values.set(key, Exprs.column(made, made.size() - 1));
      }
    }
    Node groups =
        new Node.GroupAggregate(
            input.node().get(),
            aggregate.keys(),
            List.copyOf(calls),
            input.updates(),
            closing,
            List.copyOf(made));
    return made.size() == shown.size()
        ? groups
        : new Node.Calc(groups, Expr.TRUE, List.copyOf(values), shown);
  }

  /** {@code DISTINCT} over a stream keeps the first of each row, so its result only appends. */
  private Part distinct(Plan.Aggregate aggregate, Part input) {
    List<Field> shown = aggregate.fields();
    Part rows = input.calc(Expr.TRUE, aggregate.keys(), shown);
    Part first = new RankPlanner(draft, operators).firstRows(rows, Exprs.columns(shown), 1, null);
    return first.calc(Expr.TRUE, Exprs.columns(shown), shown);
  }

  private static Part grouped(
      Plan.Aggregate aggregate,
      Part input,
      Supplier<Node> node,
      boolean updates,
      boolean windowed) {
    List<Part.Role> roles = new ArrayList<>();
    aggregate
        .keys()
        .forEach(key -> roles.add(windowed ? input.role(key).afterWindows() : Part.Role.PLAIN));
    List<Set<Integer>> keys =
        new ArrayList<>(
            List.of(IntStream.range(0, roles.size()).boxed().collect(Collectors.toSet())));
    boolean hasEnd = roles.stream().anyMatch(role -> role.bound() == Part.Bound.END);
    boolean startFixesEnd = roles.stream().anyMatch(Part.Role::fixesEnd);
    for (int column = 0; column < roles.size(); column++) {
      Part.Role role = roles.get(column);
      boolean endFixesStart =
          hasEnd && role.windows() != null && role.windows().shape() != WindowSpec.Shape.SESSION;
      if (role.bound() == Part.Bound.START && endFixesStart
          || role.bound() == Part.Bound.END && startFixesEnd) {
        Set<Integer> smaller = new HashSet<>(keys.get(0));
        smaller.remove(column);
        keys.add(smaller);
      }
    }
    roles.addAll(Collections.nCopies(aggregate.calls().size(), Part.Role.PLAIN));
    return new Part(node, aggregate.fields(), updates, roles, keys, input.inputs());
  }
}
