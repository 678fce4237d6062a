package sluice.engine.continuous.groupby;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.OrderStatistics;
import sluice.engine.continuous.plan.Node;
import sluice.values.Lists;
import sluice.values.column.Batch;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.expression.Constants;
import sluice.values.expression.Environment;
import sluice.values.expression.Program;
import sluice.values.function.Volatility;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/**
 * Moves percentiles and modes into the aggregate beneath them. A plan computes them from a sorted
 * array of the group's values. Where nothing else reads that array, the aggregate gives an array of
 * just the {@link OrderStatistics}, and the projections above it take its elements.
 *
 * <p>It is done as operators are built, so it serves the stored plans of every version.
 */
public final class OrderedSets {
  private final Map<Node, Node> standIns = new IdentityHashMap<>();

  private OrderedSets() {}

  /** For some of a plan's nodes, others with the same inputs, types and state, to run instead. */
  public static Map<Node, Node> standIns(Node root) {
    OrderedSets sets = new OrderedSets();
    sets.visit(root, List.of());
    return sets.standIns;
  }

  /** The projections are those straight above the node, nearest first. */
  private void visit(Node node, List<Node.Calc> above) {
    if (node instanceof Node.GroupAggregate group) {
      List<AggregateCall> calls = narrow(group.keys(), group.calls(), above);
      standIns.put(
          node,
          new Node.GroupAggregate(
              group.input(),
              group.keys(),
              calls,
              group.retractable(),
              group.closing(),
              group.fields()));
    } else if (node instanceof Node.WindowAggregate window) {
      List<AggregateCall> calls = narrow(window.keys(), window.calls(), above);
      standIns.put(
          node,
          new Node.WindowAggregate(
              window.input(), window.time(), window.spec(), window.keys(), calls, window.fields()));
    } else if (node instanceof Node.SessionAggregate session) {
      List<AggregateCall> calls = narrow(session.partition(), session.calls(), above);
      standIns.put(
          node,
          new Node.SessionAggregate(
              session.input(),
              session.time(),
              session.gap(),
              session.partition(),
              calls,
              session.early(),
              session.fields()));
    }
    for (Node input : node.inputs()) {
      visit(input, node instanceof Node.Calc calc ? Lists.concat(List.of(calc), above) : List.of());
    }
  }

  private List<AggregateCall> narrow(
      List<Expr> keys, List<AggregateCall> calls, List<Node.Calc> above) {
    List<AggregateCall> narrowed = new ArrayList<>();
    for (AggregateCall call : calls) {
      Readers readers = new Readers(keys.size() + narrowed.size());
      boolean narrows = OrderStatistics.sortsValues(call) && readers.rewrite(above);
      narrowed.add(narrows ? OrderStatistics.of(call, readers.picks) : call);
    }
    return narrowed;
  }

  /** What reads one array. */
  private final class Readers {
    private final List<Expr> picks = new ArrayList<>();

    /** The columns that hold the array, in the input of the projection in hand. */
    private Set<Integer> columns;

    private boolean needsAll;

    Readers(int column) {
      columns = Set.of(column);
    }

    /** Rewrites the projections, unless the whole array is needed in one of them or beyond. */
    boolean rewrite(List<Node.Calc> above) {
      Map<Node, Node> rewritten = new IdentityHashMap<>();
      for (Node.Calc original : above) {
        Node.Calc calc = (Node.Calc) standIns.getOrDefault(original, original);
        List<Expr> values = calc.values();
        rewritten.put(
            original,
            new Node.Calc(
                calc.input(),
                rewrite(calc.condition()),
                values.stream().map(value -> isArray(value) ? value : rewrite(value)).toList(),
                calc.fields()));
        columns =
            IntStream.range(0, values.size())
                .filter(c -> isArray(values.get(c)))
                .boxed()
                .collect(Collectors.toSet());
      }
      if (needsAll || !columns.isEmpty() || picks.isEmpty()) {
        return false;
      }
      standIns.putAll(rewritten);
      return true;
    }

    private Expr rewrite(Expr expression) {
      if (expression instanceof Expr.Call call
          && OrderStatistics.isPick(call)
          && isArray(call.operands().get(0))) {
        return pick(call);
      }
      needsAll |= isArray(expression);
      return expression.operands().isEmpty()
          ? expression
          : expression.withOperands(expression.operands().stream().map(this::rewrite).toList());
    }

    private Expr pick(Expr.Call call) {
      Expr array = call.operands().get(0);
      int first = picks.size() + 1;
      if (call.operands().size() == 1) {
        picks.add(call.withOperands(List.of()));
        return element("array_subscript", call.type(), array, first);
      }
      Expr argument = call.operands().get(1);
      Object value = constant(argument);
      List<?> fractions =
          value instanceof List<?> several ? several : Collections.singletonList(value);
      for (Object fraction : fractions) {
        // A fraction that is out of range must fail as it does in the function.
        needsAll |= !(fraction instanceof Double number && number >= 0 && number <= 1);
        picks.add(call.withOperands(List.of(Constants.of(SqlType.DOUBLE, fraction))));
      }
      return value instanceof List
          ? element("array_slice", call.type(), array, first, picks.size())
          : element("array_subscript", call.type(), array, first);
    }

    private boolean isArray(Expr expression) {
      return expression instanceof Expr.ColumnRef column && columns.contains(column.index());
    }
  }

  /** The value of an expression that is always the same, or else null. */
  private static @Nullable Object constant(Expr expression) {
    if (Exprs.contains(
        expression,
        part ->
            part instanceof Expr.Call call
                ? Functions.volatility(call) != Volatility.IMMUTABLE
                : !(part instanceof Expr.Constant
                    || part instanceof Expr.Cast
                    || part instanceof Expr.Special))) {
      return null;
    }
    Program.Result result =
        Programs.compile(Expr.TRUE, List.of(expression))
            .run(new Batch(1), new Environment.Fixed(Formats.CANONICAL, 0));
    return result.failures().isEmpty()
        ? Values.get(expression.type(), result.output().column(0), 0)
        : null;
  }

  private static Expr element(String function, SqlType type, Expr array, int... places) {
    List<Expr> operands = new ArrayList<>(List.of(array));
    IntStream.of(places)
        .forEach(place -> operands.add(Constants.of(SqlType.INTEGER, (long) place)));
    return new Expr.Call(
        Functions.function(function, Exprs.types(operands)).signature(), operands, type);
  }
}
