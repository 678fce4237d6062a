package sluice.planner.bind;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.WindowDefinition;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.OverCall;
import sluice.values.plan.SortKey;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * The parts of a query's expressions that an operator of their own computes, such as aggregates.
 * Until that operator is planned, each is a <em>placeholder</em>: a column far beyond any real one.
 * Equal parts share a placeholder.
 */
final class Deferred {
  private static final int FIRST = 1 << 24;

  /** What a placeholder stands for. */
  sealed interface Item {
    SqlType type();

    /** The item with a rule applied to the expressions that are evaluated after grouping. */
    default Item map(UnaryOperator<Expr> rule) {
      return this;
    }
  }

  /** An aggregate. */
  record Aggregated(AggregateCall call) implements Item {
    @Override
    public SqlType type() {
      return call.type();
    }
  }

  /** A call of {@code grouping}. */
  record GroupingBits(List<Operand> arguments) implements Item {
    @Override
    public SqlType type() {
      return SqlType.INTEGER;
    }
  }

  /** A call with {@code OVER}. */
  record Windowed(List<Expr> partition, List<SortKey> order, OverCall call) implements Item {
    @Override
    public SqlType type() {
      return call.call().type();
    }

    @Override
    public Windowed map(UnaryOperator<Expr> rule) {
      return new Windowed(
          partition.stream().map(rule).toList(),
          order.stream().map(key -> key.map(rule)).toList(),
          call.map(rule));
    }
  }

  /** One column of a set-returning function. */
  record Expanded(Expr.Call function, List<Field> columns, int column) implements Item {
    @Override
    public SqlType type() {
      return columns.get(column).type();
    }

    @Override
    public Expanded map(UnaryOperator<Expr> rule) {
      return new Expanded(
          new Expr.Call(
              function.signature(),
              function.operands().stream().map(rule).toList(),
              function.type()),
          columns,
          column);
    }
  }

  /**
   * A volatile value that an expression uses more than once; its position tells it from an equal
   * one.
   */
  record Once(Expr value, int position) implements Item {
    @Override
    public SqlType type() {
      return value.type();
    }

    @Override
    public Once map(UnaryOperator<Expr> rule) {
      return new Once(rule.apply(value), position);
    }
  }

  private final List<Item> items = new ArrayList<>();
  private final Map<String, WindowDefinition> windows = new HashMap<>();

  Expr add(Item item) {
    if (!items.contains(item)) {
      items.add(item);
    }
    return new Expr.ColumnRef(FIRST + items.indexOf(item), item.type());
  }

  /** What the expression is a placeholder for, if it is one. */
  @Nullable Item item(Expr expression) {
    return expression instanceof Expr.ColumnRef column && column.index() >= FIRST
        ? items.get(column.index() - FIRST)
        : null;
  }

  /** The query's named windows. */
  Map<String, WindowDefinition> windows() {
    return windows;
  }

  boolean contains(Expr expression, Class<? extends Item> kind) {
    return !find(List.of(expression), kind).isEmpty();
  }

  /**
   * The items of a kind that the expressions need, directly or through other items, each after
   * those that it needs.
   */
  <T extends Item> Map<Expr, T> find(List<Expr> expressions, Class<T> kind) {
    Map<Expr, T> found = new LinkedHashMap<>();
    expressions.forEach(expression -> collect(expression, kind, found));
    return found;
  }

  private <T extends Item> void collect(Expr expression, Class<T> kind, Map<Expr, T> found) {
    Item item = item(expression);
    if (item != null) {
      item.map(
          inner -> {
            collect(inner, kind, found);
            return inner;
          });
      if (kind.isInstance(item)) {
        found.put(expression, kind.cast(item));
      }
    }
    expression.operands().forEach(operand -> collect(operand, kind, found));
  }
}
