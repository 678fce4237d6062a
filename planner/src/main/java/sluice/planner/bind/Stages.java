package sluice.planner.bind;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import sluice.values.Lists;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/**
 * Stacks the operators that compute deferred items on a plan, and knows the column that each
 * placeholder has become.
 */
final class Stages {
  private final Deferred deferred;
  private final Map<Expr, Expr> placed = new HashMap<>();
  private Plan plan;

  Stages(Plan plan, Deferred deferred) {
    this.plan = plan;
    this.deferred = deferred;
  }

  Plan plan() {
    return plan;
  }

  void place(Expr placeholder, int column) {
    placed.put(placeholder, new Expr.ColumnRef(column, placeholder.type()));
  }

  /** The expression over the plan so far. */
  Expr resolve(Expr expression) {
    return placed.isEmpty()
        ? expression
        : Exprs.rewrite(
            expression,
            part -> part instanceof Expr.ColumnRef ? placed.getOrDefault(part, part) : part);
  }

  /** Adds an operator that keeps the columns so far where they are. */
  void extend(UnaryOperator<Plan> operator) {
    plan = operator.apply(plan);
  }

  void filter(Expr condition) {
    if (!condition.equals(Expr.TRUE)) {
      plan = new Plan.Filter(plan, resolve(condition));
    }
  }

  /** Adds one operator for each distinct partition and order. */
  void addWindows(List<Expr> expressions) {
    Map<List<Object>, List<Expr>> byWindow = new LinkedHashMap<>();
    Map<Expr, Deferred.Windowed> items = deferred.find(expressions, Deferred.Windowed.class);
    items.forEach(
        (placeholder, item) ->
            byWindow
                .computeIfAbsent(List.of(item.partition(), item.order()), key -> new ArrayList<>())
                .add(placeholder));
    for (List<Expr> placeholders : byWindow.values()) {
      List<Deferred.Windowed> calls =
          placeholders.stream()
              .map(placeholder -> requireNonNull(items.get(placeholder)).map(this::resolve))
              .toList();
      int column = plan.width();
      for (Expr placeholder : placeholders) {
        place(placeholder, column++);
      }
      plan =
          new Plan.Over(
              plan,
              calls.get(0).partition(),
              calls.get(0).order(),
              calls.stream().map(Deferred.Windowed::call).toList());
    }
  }

  /**
   * Adds set-returning functions and values that are computed once. Functions run in step unless
   * one takes another's rows.
   */
  void addRowSources(List<Expr> expressions) {
    while (true) {
      List<Expr> ready =
          deferred.find(expressions, Deferred.Item.class).entrySet().stream()
              .filter(entry -> !placed.containsKey(entry.getKey()) && isReady(entry.getValue()))
              .map(Map.Entry::getKey)
              .toList();
      List<Expr> sets =
          ready.stream()
              .filter(placeholder -> deferred.item(placeholder) instanceof Deferred.Expanded)
              .toList();
      if (ready.isEmpty()) {
        return;
      }
      if (sets.isEmpty()) {
        compute(ready);
      } else {
        expand(sets);
      }
    }
  }

  private boolean isReady(Deferred.Item item) {
    Expr needs =
        item instanceof Deferred.Expanded set ? set.function() : ((Deferred.Once) item).value();
    return !deferred.contains(resolve(needs), Deferred.Item.class);
  }

  private void expand(List<Expr> placeholders) {
    Map<Expr, Integer> firstColumns = new LinkedHashMap<>();
    List<Field> added = new ArrayList<>();
    for (Expr placeholder : placeholders) {
      Deferred.Expanded set = (Deferred.Expanded) requireNonNull(deferred.item(placeholder));
      int first =
          firstColumns.computeIfAbsent(
              resolve(set.function()), function -> plan.width() + added.size());
      if (first == plan.width() + added.size()) {
        added.addAll(set.columns());
      }
      place(placeholder, first + set.column());
    }
    plan =
        new Plan.Expand(plan, List.copyOf(firstColumns.keySet()), List.copyOf(added), false, false);
  }

  private void compute(List<Expr> placeholders) {
    List<Expr> values = new ArrayList<>(Exprs.columns(plan.fields()));
    for (Expr placeholder : placeholders) {
      place(placeholder, values.size());
      values.add(resolve(((Deferred.Once) requireNonNull(deferred.item(placeholder))).value()));
    }
    plan =
        new Plan.Project(
            plan,
            List.copyOf(values),
            Lists.concat(
                Field.names(plan.fields()), Collections.nCopies(placeholders.size(), Labels.NONE)));
  }
}
