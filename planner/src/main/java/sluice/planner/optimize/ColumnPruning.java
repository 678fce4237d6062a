package sluice.planner.optimize;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/** Removes the columns, and the calls, that nothing above them reads. */
final class ColumnPruning {
  /** A plan that has only some of another's columns, in order. */
  private record Pruned(Plan plan, List<Integer> kept) {
    Expr renumber(Expr expression) {
      return Exprs.renumber(expression, column -> Collections.binarySearch(kept, column));
    }

    /** The plan, with just the given ones among the kept columns. */
    Pruned only(BitSet wanted) {
      List<Integer> columns = list(wanted);
      if (columns.equals(kept)) {
        return this;
      }
      List<Field> fields = plan.fields();
      List<Integer> places = columns.stream().map(kept::indexOf).toList();
      return new Pruned(
          project(
              plan,
              places.stream().map(place -> Exprs.column(fields, place)).toList(),
              Field.names(pick(fields, places))),
          columns);
    }
  }

  private ColumnPruning() {}

  static Plan prune(Plan plan) {
    return prune(plan, first(plan.width())).plan;
  }

  static Plan withoutColumns(Plan plan) {
    return prune(plan, new BitSet()).plan;
  }

  /** A plan with the needed columns, and maybe more. */
  private static Pruned prune(Plan plan, BitSet needed) {
    List<Integer> columns = list(needed);
    if (plan instanceof Plan.Scan scan) {
      return new Pruned(
          new Plan.Scan(
              scan.relation(),
              scan.name(),
              pick(scan.columns(), columns),
              pick(scan.fields(), columns),
              List.of()),
          columns);
    }
    if (plan instanceof Plan.Rows rows) {
      return new Pruned(
          new Plan.Rows(
              rows.rows().stream().map(row -> pick(row, columns)).toList(),
              pick(rows.fields(), columns)),
          columns);
    }
    if (plan instanceof Plan.Project project) {
      List<Expr> values = pick(project.values(), columns);
      Pruned input = prune(project.input(), Exprs.usedColumns(values));
      return new Pruned(
          project(
              input.plan,
              values.stream().map(input::renumber).toList(),
              pick(project.names(), columns)),
          columns);
    }
    if (plan instanceof Plan.Aggregate aggregate) {
      return aggregate(aggregate, needed);
    }
    if (plan instanceof Plan.Over over) {
      return over(over, needed);
    }
    if (plan instanceof Plan.Union || plan instanceof Plan.SetOperation) {
      BitSet compared = plan instanceof Plan.Union ? needed : first(plan.width());
      return new Pruned(
          plan.withInputs(
              plan.inputs().stream()
                  .map(input -> prune(input, compared).only(compared).plan)
                  .toList()),
          list(compared));
    }
    return passing(plan, needed);
  }

  /** Prunes an operator that passes on its inputs' columns, and may add more. */
  private static Pruned passing(Plan plan, BitSet needed) {
    BitSet used = Exprs.usedColumns(plan.expressions());
    used.or(needed);
    List<Plan> inputs = new ArrayList<>();
    List<Integer> kept = new ArrayList<>();
    int offset = 0;
    for (Plan input : plan.inputs()) {
      int width = input.width();
      BitSet wanted = used.get(offset, offset + width);
      Pruned pruned = prune(input, wanted);
      pruned =
          plan instanceof Plan.Filter || plan instanceof Plan.Limit ? pruned : pruned.only(wanted);
      inputs.add(pruned.plan);
      for (int column : pruned.kept) {
        kept.add(offset + column);
      }
      offset += width;
    }
    int width = plan.width();
    Plan pruned = plan.with(inputs, new Pruned(plan, kept)::renumber);
    return new Pruned(
        pruned,
        IntStream.concat(
                kept.stream().mapToInt(column -> column).filter(column -> column < width),
                IntStream.range(offset, width))
            .boxed()
            .toList());
  }

  private static Pruned aggregate(Plan.Aggregate plan, BitSet needed) {
    int keys = plan.keys().size();
    BitSet kept = first(keys);
    kept.or(needed);
    Plan narrow =
        new Plan.Aggregate(
            plan.input(),
            plan.keys(),
            pick(plan.calls(), list(kept.get(keys, plan.width()))),
            pick(plan.names(), list(kept)));
    Pruned input = prune(plan.input(), Exprs.usedColumns(narrow.expressions()));
    return new Pruned(narrow.with(List.of(input.plan), input::renumber), list(kept));
  }

  private static Pruned over(Plan.Over plan, BitSet needed) {
    int width = plan.input().width();
    List<Integer> calls = list(needed.get(width, plan.width()));
    if (calls.isEmpty()) {
      return prune(plan.input(), needed);
    }
    Pruned pruned =
        passing(
            new Plan.Over(plan.input(), plan.partition(), plan.order(), pick(plan.calls(), calls)),
            needed.get(0, width));
    return new Pruned(
        pruned.plan,
        pruned.kept.stream()
            .map(column -> column < width ? column : width + calls.get(column - width))
            .toList());
  }

  /** A projection, merged with one below it where that computes nothing twice. */
  private static Plan project(Plan input, List<Expr> values, List<String> names) {
    if (input instanceof Plan.Project below
        && (areColumns(below.values())
            || (areColumns(values) && Set.copyOf(values).size() == values.size()))) {
      return project(
          below.input(),
          values.stream().map(value -> Exprs.substitute(value, below.values())).toList(),
          names);
    }
    List<Field> fields = input.fields();
    return values.equals(Exprs.columns(fields)) && names.equals(Field.names(fields))
        ? input
        : new Plan.Project(input, values, names);
  }

  private static boolean areColumns(List<Expr> values) {
    return values.stream().allMatch(value -> value instanceof Expr.ColumnRef);
  }

  private static BitSet first(int count) {
    BitSet columns = new BitSet();
    columns.set(0, count);
    return columns;
  }

  private static List<Integer> list(BitSet columns) {
    return columns.stream().boxed().toList();
  }

  private static <T> List<T> pick(List<T> all, List<Integer> indexes) {
    return indexes.size() == all.size() ? all : indexes.stream().map(all::get).toList();
  }
}
