package sluice.engine.continuous.split;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import sluice.engine.continuous.plan.Node;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;

/** Which operators can be split into lanes, and by what keys. */
public final class Splitting {
  private Splitting() {}

  /**
   * The numbers, in the order of {@link Node#walk}, of the operators that can be split.
   *
   * @param streams tells which of the query's inputs are streams
   */
  public static List<Integer> operators(Node root, IntPredicate streams) {
    List<Node> nodes = new ArrayList<>();
    root.walk(nodes::add);
    return IntStream.range(0, nodes.size())
        .filter(number -> canSplit(nodes.get(number), streams))
        .boxed()
        .toList();
  }

  /** The key by which an operator's state is split, as one of its inputs gives it. */
  static List<Expr> keys(Node node, int input) {
    if (node instanceof Node.WindowAggregate aggregate) {
      return aggregate.keys();
    }
    if (node instanceof Node.GroupAggregate aggregate && aggregate.closing() == null) {
      return aggregate.keys();
    }
    if (node instanceof Node.Deduplicate first && first.closing() == null) {
      return first.keys();
    }
    if (node instanceof Node.TopN top && top.closing() == null) {
      return top.partition();
    }
    if (node instanceof Node.Join join
        && (join.timing() instanceof Node.Unbounded || join.timing() instanceof Node.Lookup)) {
      return (input == 0 ? join.left() : join.right()).keys();
    }
    return List.of();
  }

  private static boolean canSplit(Node node, IntPredicate streams) {
    // A change of a lookup join's table causes nothing, so it may have any number of rows.
    boolean lookup = node instanceof Node.Join join && join.timing() instanceof Node.Lookup;
    return !node.inputs().isEmpty()
        && IntStream.range(0, node.inputs().size())
            .allMatch(
                input ->
                    isRepeatable(keys(node, input))
                        && followsEvents(
                            node.inputs().get(input),
                            lookup && input == 1 ? any -> true : streams));
  }

  /** A key is computed twice: to choose the lane, and in the lane. */
  private static boolean isRepeatable(List<Expr> keys) {
    return !keys.isEmpty()
        && keys.stream()
            .noneMatch(
                key ->
                    Exprs.contains(
                        key,
                        part ->
                            part instanceof Expr.Call call
                                && Functions.volatility(call) == Volatility.VOLATILE));
  }

  /** Whether each row is one that an input has just given. */
  private static boolean followsEvents(Node node, IntPredicate inputs) {
    if (node instanceof Node.Source source) {
      return inputs.test(source.input());
    }
    return (node instanceof Node.Calc
            || node instanceof Node.Union
            || node instanceof Node.Deduplicate)
        && node.inputs().stream().allMatch(input -> followsEvents(input, inputs));
  }
}
