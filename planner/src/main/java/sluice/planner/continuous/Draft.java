package sluice.planner.continuous;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.catalog.SourceColumns;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Constants;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.resolve.Functions;

/** A query while it is being planned: what the parts of the planner have found out so far. */
final class Draft {
  private final ContinuousPlanner.Context context;
  private final QueryOptions options;
  private final boolean once;
  private final List<Input> inputs = new ArrayList<>();
  private final List<Loss> losses = new ArrayList<>();
  private final List<ProcessPlanner.Call> calls = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private boolean optionsUsed;

  /** A place where the query reads rows. */
  static final class Input implements EventTime {
    final Plan rows;
    final @Nullable Relation relation;

    /** The names of the {@code FROM} items around it, innermost first. */
    final List<String> aliases = new ArrayList<>();

    final List<Dataflow.Route> routes = new ArrayList<>();
    final int time;
    Expr where = Expr.TRUE;
    boolean lookup;
    Dataflow.@Nullable Lateness lateness;

    Input(Plan rows, @Nullable Relation relation) {
      this.rows = rows;
      this.relation = relation;
      Relation.Watermark watermark = relation == null ? null : relation.watermark();
      time =
          watermark != null && rows instanceof Plan.Scan scan
              ? scan.columns().indexOf(watermark.column())
              : -1;
    }

    /** Two different rules are both met by the strictest. */
    @Override
    public void use(Dataflow.@Nullable Lateness rule) {
      if (rule != null) {
        lateness = lateness == null || lateness.equals(rule) ? rule : Dataflow.Lateness.BEHIND;
      }
    }

    String name() {
      return relation == null ? "values" : relation.name().toString();
    }

    /** The names by which a clause can refer to it. */
    Set<String> names() {
      return new LinkedHashSet<>(
          relation == null ? aliases : Lists.concat(aliases, List.of(relation.name().name())));
    }

    SideRow row() {
      SideRow row = SideRow.of(rows.fields(), names());
      return relation == null || !relation.hasConnector()
          ? row
          : row.owning(
              row.own().stream()
                  .filter(column -> !SourceColumns.includes(rows.fields().get(column).name()))
                  .toList());
    }
  }

  /** A place where an operator drops rows that a built-in tag can take. */
  static final class Loss {
    final String tag;
    final Part rows;

    /** Whether the rows leave in step with the watermark, so that a side table can inherit it. */
    final boolean timed;

    Dataflow.@Nullable Side side;

    private Loss(String tag, Part rows, boolean timed) {
      this.tag = tag;
      this.rows = rows;
      this.timed = timed;
    }
  }

  Draft(ContinuousPlanner.Context context, QueryOptions options, boolean once) {
    this.context = context;
    this.options = options;
    this.once = once;
  }

  ContinuousPlanner.Context context() {
    return context;
  }

  boolean once() {
    return once;
  }

  QueryOptions options() {
    return options;
  }

  List<Input> inputs() {
    return inputs;
  }

  List<Loss> losses() {
    return losses;
  }

  List<ProcessPlanner.Call> calls() {
    return calls;
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  void warn(String message) {
    if (!once) {
      warnings.add(message);
    }
  }

  Loss newLoss(String tag, Part rows, boolean timed) {
    Loss loss = new Loss(tag, rows, timed);
    losses.add(loss);
    return loss;
  }

  /**
   * Makes an operator wait for the windows that end in a column. The options apply to the first
   * such operator; one that follows it sees versions, under a watermark that is already held back.
   */
  Node.Closing close(Part input, int end) {
    optionsUsed = true;
    Node.Closing closing =
        input.updates()
            ? new Node.Closing(end, true, 0)
            : new Node.Closing(end, options.early(), options.lateness());
    input.eventTime(end).use(new Dataflow.Lateness(null, closing.lateness()));
    return closing;
  }

  void requireOptionsUsed() {
    if (options.corrects() && !optionsUsed) {
      throw new SqlException(
              SqlState.INVALID_OBJECT_DEFINITION,
              "option \"%s\" needs a window, but the query has none that fires"
                  .formatted(options.early() ? "emit" : "allowed_lateness"))
          .withHint(
              "Group by window_start and window_end of TUMBLE, HOP or CUMULATE, or leave the option out.");
    }
    if (options.latest()
        && inputs.stream()
            .noneMatch(input -> input.relation != null && input.relation.isStream())) {
      throw new SqlException(
              SqlState.INVALID_OBJECT_DEFINITION,
              "option \"start\" needs a stream, but the query reads none")
          .withHint("A table is always read whole.");
    }
  }

  /** The value of an expression that reads no column. */
  @Nullable Object value(Expr constant) {
    return Programs.evaluate(constant, context.environment());
  }

  /** The plan with the statement's parameters replaced by their values. */
  Plan withValues(Plan plan) {
    return plan.with(plan.inputs().stream().map(this::withValues).toList(), this::withValues);
  }

  Expr withValues(Expr expression) {
    return Exprs.rewrite(
        expression,
        part -> {
          if (part instanceof Expr.Subquery query) {
            return new Expr.Subquery(
                query.use(),
                withValues(query.plan()),
                query.slots(),
                query.operands(),
                query.type());
          }
          return part instanceof Expr.Parameter parameter && parameter.slot() >= 0
              ? Constants.of(part.type(), value(part))
              : part;
        });
  }

  /**
   * Refuses an expression that would not give the same value on a replay or, over rows that can be
   * retracted, at a later commit.
   */
  void requireRepeatable(Expr expression, boolean retractable) {
    if (expression instanceof Expr.Subquery) {
      throw refusal(
          "this subquery",
          "Use a join. [NOT] IN and [NOT] EXISTS work as terms of a WHERE, and so does a scalar subquery that aggregates or names a primary key.");
    }
    if (expression instanceof Expr.JavaCall call && !call.deterministic() && !once) {
      throw refusal(
          call.function().describe(),
          "It is not deterministic, so its value would differ on a replay.");
    }
    if (expression instanceof Expr.Call call) {
      Volatility volatility = Functions.volatility(call);
      if (volatility == Volatility.SESSION || volatility == Volatility.VOLATILE && !once) {
        throw refusal(
            call.name() + "()",
            "Its value would differ on a replay. Make it the DEFAULT of a column of the input.");
      }
      if (volatility == Volatility.CLOCK && retractable && !once) {
        throw refusal(
            call.name() + "() over rows that can change",
            "A row would be judged differently when it is retracted. Use it when you read the result.");
      }
    }
    expression.operands().forEach(operand -> requireRepeatable(operand, retractable));
  }

  SqlException refusal(String what, String hint) {
    return new SqlException(
            SqlState.FEATURE_NOT_SUPPORTED,
            what
                + (once
                    ? " is not supported in a statement with side clauses"
                    : " cannot run continuously"))
        .withHint(hint);
  }

  /** The inputs as the plan stores them. Late rows that no clause takes go to the dead letters. */
  List<Dataflow.Input> finishInputs() {
    Set<String> taken = new HashSet<>(Set.of("result"));
    List<Dataflow.Input> finished = new ArrayList<>();
    for (Input input : inputs) {
      if (input.lateness != null
          && input.routes.stream().noneMatch(route -> route.takes() == Dataflow.Takes.LATE)) {
        input.routes.add(new Dataflow.Route(Dataflow.Takes.LATE, Expr.TRUE, false, null));
      }
      boolean repeated =
          inputs.stream().filter(other -> other.name().equals(input.name())).count() > 1;
      String base = repeated && !input.aliases.isEmpty() ? input.aliases.get(0) : input.name();
      String name = base;
      for (int number = 2; !taken.add(name); number++) {
        name = base + "_" + number;
      }
      finished.add(
          new Dataflow.Input(
              name,
              input.rows,
              input.time,
              input.lookup,
              List.copyOf(input.routes),
              input.where,
              input.lateness));
    }
    return finished;
  }
}
