package sluice.flink.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.values.Lists;
import sluice.values.plan.Expr;

/**
 * Operators that run together, with no shuffle between them. Each key group has a copy of them, a
 * shard, with a state of its own.
 *
 * @param number its place in its plan, in which the root's is 0. It names its state.
 * @param top its last operator
 */
public record Fragment(int number, Node top, List<Edge> edges, Spread spread) {
  /** How a fragment's work is divided. */
  public enum Spread {
    /** It has no state, and runs where its input is read. */
    UNSHUFFLED,
    BY_KEY,
    /** It has state without a key, so the first key group takes every row. */
    SINGLE
  }

  /**
   * A way by which rows come in.
   *
   * @param node the source or the other fragment's top whose rows they are
   * @param from null for an input's rows, which come before any clause has seen them
   * @param keys over the rows' columns; without any, rows stay with the task that sends them
   */
  public record Edge(Node node, @Nullable Fragment from, List<Expr> keys) {}

  /** This fragment and all beneath it. */
  public Stream<Fragment> all() {
    return Stream.concat(
        Stream.of(this),
        edges.stream().flatMap(edge -> Stream.ofNullable(edge.from())).flatMap(Fragment::all));
  }

  /** Whether a node is the top of a fragment that feeds this one. */
  public boolean endsAt(Node node) {
    return edges.stream().anyMatch(edge -> edge.from() != null && edge.node() == node);
  }

  /** Whether it calls a function that sees each move of the watermark. */
  public boolean seesEveryMove() {
    return nodes(top).anyMatch(node -> node instanceof Node.Process process && process.everyMove());
  }

  /** What it writes, apart from the dead letters. */
  public List<Dataflow.Sink> sinks(Dataflow plan) {
    List<Dataflow.Route> routes = new ArrayList<>(number == 0 ? plan.results() : List.of());
    List<Dataflow.Side> sides = new ArrayList<>();
    for (Node node : nodes(top).toList()) {
      sides.addAll(node.sides());
      if (node instanceof Node.Source source) {
        routes.addAll(plan.inputs().get(source.input()).routes());
      }
    }
    routes.stream().flatMap(route -> Stream.ofNullable(route.side())).forEach(sides::add);
    plan.errors().forEach(clause -> sides.add(clause.side()));
    return Lists.concat(
        number == 0 ? List.of(plan.target()) : List.of(),
        sides.stream().map(Dataflow.Side::sink).toList());
  }

  private Stream<Node> nodes(Node node) {
    return endsAt(node)
        ? Stream.of()
        : Stream.concat(Stream.of(node), node.inputs().stream().flatMap(this::nodes));
  }
}
