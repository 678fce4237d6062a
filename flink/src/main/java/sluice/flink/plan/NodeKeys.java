package sluice.flink.plan;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;

/** What each kind of operator asks of the way in which its rows are divided. */
final class NodeKeys {
  /** The order among rows of different keys that an operator relies on. */
  enum Order {
    ANY,
    /** That of their times, if they have been sorted. */
    TIME,
    /**
     * That of the versions of one row. Two of them that took different ways could reach the table
     * in the wrong order.
     */
    VERSIONS;

    boolean survivesShuffleOf(Node node) {
      return this == ANY || this == TIME && !isSorted(node);
    }
  }

  private NodeKeys() {}

  /** The order that is needed of an input of an operator, given that needed of its own rows. */
  static Order order(Node node, int input, Order above) {
    if (node instanceof Node.TopN top && top.retractable()
        || node instanceof Node.Join join
            && join.timing() instanceof Node.Unbounded sides
            && (input == 0 ? sides.leftRetracts() : sides.rightRetracts())) {
      return Order.VERSIONS;
    }
    if (followsOrder(node)) {
      return Order.TIME;
    }
    return of(node) == null ? above : Order.ANY;
  }

  /** For each input, the values by which its state is divided. Null if it has no state. */
  static @Nullable List<List<Expr>> of(Node node) {
    if (node instanceof Node.Join join) {
      return List.of(join.left().keys(), join.right().keys());
    }
    if (node instanceof Node.Process process) {
      List<List<Expr>> keys = process.arguments().stream().map(Node.Argument::keys).toList();
      return keys.equals(List.of(List.<Expr>of())) && !process.windows() ? null : keys;
    }
    if (node instanceof Node.TimeOrder || node instanceof Node.Settle) {
      return List.of(List.of());
    }
    List<Expr> keys = groupKeys(node);
    keys = keys != null ? keys : partitionKeys(node);
    return keys == null ? null : List.of(keys);
  }

  /**
   * For a value of an operator's rows, what it is in each input, if rows that are divided by it
   * there meet all the state that they need. Otherwise null.
   */
  static @Nullable List<Expr> beneath(Node node, Expr key) {
    if (node instanceof Node.Calc calc) {
      return List.of(Exprs.substitute(key, calc.values()));
    }
    if (node instanceof Node.Union || node instanceof Node.TimeOrder) {
      return Collections.nCopies(node.inputs().size(), key);
    }
    if (node instanceof Node.Windows
        || node instanceof Node.WindowStarts
        || node instanceof Node.Expand) {
      return Exprs.within(key, 0, node.inputs().get(0).fields().size()) ? List.of(key) : null;
    }
    if (node instanceof Node.Join join) {
      return beneathJoin(join, key);
    }
    List<Expr> groups = groupKeys(node);
    if (groups != null && key instanceof Expr.ColumnRef column && column.index() < groups.size()) {
      return List.of(groups.get(column.index()));
    }
    List<Expr> partition = partitionKeys(node);
    return partition != null && partition.contains(key) ? List.of(key) : null;
  }

  /** Whether an operator takes the order of its rows for that of their times. */
  private static boolean followsOrder(Node node) {
    return node instanceof Node.Deduplicate
        || node instanceof Node.RowsOver
        || node instanceof Node.Lag;
  }

  /** Whether an operator's rows are in order of time, which a shuffle would undo. */
  private static boolean isSorted(Node node) {
    if (node instanceof Node.TimeOrder || node instanceof Node.RangeOver) {
      return true;
    }
    return node instanceof Node.Unary unary
        && (followsOrder(node) || of(node) == null)
        && isSorted(unary.input());
  }

  /** The keys of an operator whose rows start with them. */
  private static @Nullable List<Expr> groupKeys(Node node) {
    if (node instanceof Node.WindowAggregate aggregate) {
      return aggregate.keys();
    }
    if (node instanceof Node.GroupAggregate aggregate) {
      return aggregate.keys();
    }
    return node instanceof Node.SessionAggregate aggregate ? aggregate.partition() : null;
  }

  /** The keys of an operator whose rows start with its input's columns. */
  private static @Nullable List<Expr> partitionKeys(Node node) {
    if (node instanceof Node.Sessions sessions) {
      return sessions.partition();
    }
    if (node instanceof Node.Deduplicate deduplicate) {
      return deduplicate.keys();
    }
    if (node instanceof Node.TopN top) {
      return top.partition();
    }
    if (node instanceof Node.RowsOver over) {
      return over.partition();
    }
    if (node instanceof Node.RangeOver over) {
      return over.partition();
    }
    return node instanceof Node.Lag lag ? lag.partition() : null;
  }

  /** A side that is padded has NULL for its key in rows of every key group. */
  private static @Nullable List<Expr> beneathJoin(Node.Join join, Expr key) {
    int width = join.left().input().fields().size();
    int place = join.kind().padsRightRows() ? -1 : join.left().keys().indexOf(key);
    if (place < 0
        && !join.kind().padsLeftRows()
        && Exprs.within(key, width, join.fields().size())) {
      place = join.right().keys().indexOf(Exprs.shift(key, -width));
    }
    return place < 0
        ? null
        : List.of(join.left().keys().get(place), join.right().keys().get(place));
  }
}
