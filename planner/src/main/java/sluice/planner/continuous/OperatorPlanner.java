package sluice.planner.continuous;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.ExprText;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Field;

/** Picks the streaming operators for a relational plan. It plans the simple ones itself. */
final class OperatorPlanner {
  private final Draft draft;
  private final WindowPlanner windows;
  private final RankPlanner ranks;
  private final JoinPlanner joins;

  OperatorPlanner(Draft draft) {
    this.draft = draft;
    windows = new WindowPlanner(draft, this);
    ranks = new RankPlanner(draft, this);
    joins = new JoinPlanner(draft, this);
  }

  /**
   * Plans a whole query. Its last projection may ask for the time even if the result updates, as
   * long as a key finds the row to replace.
   */
  Part planResult(Plan plan) {
    if (!(plan instanceof Plan.Project project) || Plans.relations(plan).isEmpty()) {
      return plan(plan);
    }
    Part result = project(project, all(plan));
    project
        .values()
        .forEach(
            value ->
                draft.requireRepeatable(
                    value, result.updates() && result.keys().stream().allMatch(Set::isEmpty)));
    return result;
  }

  Part plan(Plan plan) {
    return plan(plan, all(plan));
  }

  /** Plans an operator of whose columns only some are read. */
  Part plan(Plan plan, BitSet read) {
    if (Plans.relations(plan).isEmpty()) {
      return source(plan, null);
    }
    int before = draft.inputs().size();
    Part part = dispatch(plan, read);
    boolean retractable =
        plan instanceof Plan.Filter || plan instanceof Plan.Project
            ? part.updates()
            : draft.inputs().stream().skip(before).anyMatch(OperatorPlanner::isTable);
    plan.expressions().forEach(expression -> draft.requireRepeatable(expression, retractable));
    return draft.once() && part.updates()
        ? part.extend(Node.Settle::new, part.fields()).withChanges(false, part.keys())
        : part;
  }

  private Part dispatch(Plan plan, BitSet read) {
    if (plan instanceof Plan.Scan scan) {
      return source(scan, draft.context().namespace().relation(scan.relation()));
    }
    if (plan instanceof Plan.Named named) {
      Part part = plan(named.input(), read);
      part.inputs().forEach(input -> input.aliases.add(named.alias()));
      return part;
    }
    if (plan instanceof Plan.Filter filter) {
      return filter(filter, read);
    }
    if (plan instanceof Plan.Project project) {
      return project(project, read);
    }
    if (plan instanceof Plan.Union) {
      return union(plan);
    }
    if (plan instanceof Plan.Expand expand) {
      return expand(expand);
    }
    if (plan instanceof Plan.Window window) {
      return windows.assign(window);
    }
    if (plan instanceof Plan.Aggregate aggregate) {
      return windows.aggregate(aggregate);
    }
    if (plan instanceof Plan.Over over) {
      return ranks.over(over);
    }
    if (plan instanceof Plan.Sort sort) {
      return ranks.sort(sort);
    }
    if (plan instanceof Plan.Limit limit) {
      return ranks.limit(limit);
    }
    if (plan instanceof Plan.Join join) {
      return joins.join(join);
    }
    if (plan instanceof Plan.AsOfJoin join) {
      return joins.asOf(join);
    }
    if (plan instanceof Plan.Process process) {
      return new ProcessPlanner(draft, this).plan(process);
    }
    if (plan instanceof Plan.SetOperation operation) {
      throw draft.refusal(
          operation.intersect() ? "INTERSECT" : "EXCEPT",
          "Use SELECT DISTINCT with WHERE "
              + (operation.intersect() ? "EXISTS" : "NOT EXISTS")
              + ", and compare columns that may be NULL with IS NOT DISTINCT FROM.");
    }
    throw draft.refusal(
        plan instanceof Plan.Lateral ? "a LATERAL subquery" : "a subquery in VALUES",
        "Use a join.");
  }

  private Part source(Plan rows, @Nullable Relation relation) {
    if (relation != null && relation.sort() == Relation.Sort.SYSTEM && !draft.once()) {
      throw draft.refusal(
          "a query on " + relation.describe(), "Copy its rows with CREATE TABLE ... AS.");
    }
    Draft.Input input = new Draft.Input(rows, relation);
    int index = draft.inputs().size();
    draft.inputs().add(input);
    List<Part.Role> roles = StoredTime.roles(input);
    List<Set<Integer>> keys =
        relation != null && !relation.primaryKey().isEmpty() && rows instanceof Plan.Scan scan
            ? List.of(
                relation.primaryKey().stream()
                    .map(scan.columns()::indexOf)
                    .collect(Collectors.toSet()))
            : List.of();
    return new Part(
        () -> new Node.Source(index, rows.fields()),
        rows.fields(),
        isTable(input) && !draft.once(),
        roles,
        keys,
        List.of(input));
  }

  private Part filter(Plan.Filter filter, BitSet read) {
    if (filter.input() instanceof Plan.Over over) {
      return ranks.filtered(over, Exprs.conjuncts(filter.condition()), read);
    }
    Part input = plan(filter.input());
    if (filter.input() instanceof Plan.Scan) {
      input.inputs().get(0).where = filter.condition();
      return input;
    }
    return input.filter(filter.condition());
  }

  private Part project(Plan.Project project, BitSet read) {
    List<Expr> values = project.values();
    List<Expr> evaluated =
        IntStream.range(0, values.size())
            .filter(c -> read.get(c) || !(values.get(c) instanceof Expr.ColumnRef))
            .mapToObj(values::get)
            .toList();
    return plan(project.input(), Exprs.usedColumns(evaluated))
        .calc(Expr.TRUE, values, project.fields());
  }

  private Part union(Plan plan) {
    List<Part> parts = plan.inputs().stream().map(this::plan).toList();
    List<Part.Role> roles =
        IntStream.range(0, plan.width())
            .mapToObj(
                column -> shared(parts.stream().map(part -> part.roles().get(column)).toList()))
            .toList();
    return new Part(
        () -> new Node.Union(parts.stream().map(part -> part.node().get()).toList(), plan.fields()),
        plan.fields(),
        parts.stream().anyMatch(Part::updates),
        roles,
        List.of(),
        parts.stream().flatMap(part -> part.inputs().stream()).toList());
  }

  /** What a column of a union is, given what it is in each branch. */
  private static Part.Role shared(List<Part.Role> roles) {
    Part.Role first = roles.get(0);
    boolean sameBound = roles.stream().allMatch(role -> role.bound() == first.bound());
    WindowSpec spec =
        roles.stream().allMatch(role -> Objects.equals(role.windows(), first.windows()))
            ? first.windows()
            : null;
    return new Part.Role(
        shared(roles, Part.Role::time),
        sameBound ? first.bound() : Part.Bound.NONE,
        spec,
        null,
        -1,
        sameBound && first.bound() == Part.Bound.START && spec != null
            ? shared(roles, Part.Role::pending)
            : null);
  }

  private static @Nullable EventTime shared(
      List<Part.Role> roles, Function<Part.Role, @Nullable EventTime> promise) {
    return roles.stream().anyMatch(role -> promise.apply(role) == null)
        ? null
        : rule -> roles.forEach(role -> requireNonNull(promise.apply(role)).use(rule));
  }

  private Part expand(Plan.Expand expand) {
    Plan.Expand functions =
        (Plan.Expand) expand.withInputs(List.of(new Plan.Rows(List.of(), expand.input().fields())));
    Part input = plan(expand.input());
    return input
        .extend(below -> new Node.Expand(below, functions, true, expand.fields()), expand.fields())
        .withChanges(input.updates(), List.of());
  }

  private static boolean isTable(Draft.Input input) {
    return input.relation != null && !input.relation.isStream() && !input.lookup;
  }

  private static BitSet all(Plan plan) {
    BitSet all = new BitSet();
    all.set(0, plan.width());
    return all;
  }

  /** The error for a column that an operator needs to be event time. */
  SqlException notEventTime(String operator, Part input, Expr column) {
    String name = ExprText.of(column, Field.names(input.fields()));
    Draft.Input source = input.role(column).input();
    Relation stream = source == null ? null : source.relation;
    if (stream != null && stream.isStream() && stream.watermark() == null) {
      return new SqlException(
              SqlState.INVALID_OBJECT_DEFINITION,
              "%s needs event time, but %s has no watermark".formatted(operator, stream.describe()))
          .withHint(stream.watermarkHint(stream.indexOf(name) < 0 ? null : name));
    }
    return new SqlException(
            SqlState.INVALID_OBJECT_DEFINITION,
            "%s needs event time, but %s is not a column with a watermark"
                .formatted(operator, name))
        .withHint(otherTimes(input));
  }

  /** Names the columns to use instead. A window's end is not one: it lies in the next window. */
  private static String otherTimes(Part input) {
    if (input.updates()) {
      return "Rows that can change have no event time. Read a stream with a watermark, or use a plain query.";
    }
    String times =
        IntStream.range(0, input.width())
            .filter(
                c -> {
                  Part.Role role = input.roles().get(c);
                  return role.bound() == Part.Bound.START
                      ? role.pending() != null
                      : role.time() != null && role.bound() != Part.Bound.END;
                })
            .mapToObj(c -> input.fields().get(c).name())
            .collect(Collectors.joining(" or "));
    if (!times.isEmpty()) {
      return "Use " + times + ".";
    }
    return input.roles().stream().anyMatch(role -> role.bound() == Part.Bound.END)
        ? "Select window_time in the query that makes the windows, and use that."
        : "Write the rows to a stream that declares a WATERMARK, and read that.";
  }
}
