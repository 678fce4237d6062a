package sluice.planner.continuous;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.values.Lists;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Field;

/**
 * A planned part of a query, and what is known of its rows.
 *
 * @param node made last, since clauses and later operators still shape it
 * @param updates whether it can retract rows
 * @param roles what each column is
 * @param keys sets of columns that are unique among its rows
 */
record Part(
    Supplier<Node> node,
    List<Field> fields,
    boolean updates,
    List<Role> roles,
    List<Set<Integer>> keys,
    List<Draft.Input> inputs) {

  /** Which bound of a window a column is. */
  enum Bound {
    NONE,
    START,
    END
  }

  /**
   * What a column is.
   *
   * @param windows the windows that it bounds, if they are known
   * @param input the input whose column {@code column} it is, unchanged
   */
  record Role(
      @Nullable EventTime time,
      Bound bound,
      @Nullable WindowSpec windows,
      Draft.@Nullable Input input,
      int column) {
    static final Role PLAIN = new Role(null, Bound.NONE, null, null, -1);

    static Role start(@Nullable WindowSpec windows) {
      return new Role(null, Bound.START, windows, null, -1);
    }

    static Role end(EventTime time, @Nullable WindowSpec windows) {
      return new Role(time, Bound.END, windows, null, -1);
    }

    Role withTime(@Nullable EventTime other) {
      return new Role(other, other == null ? Bound.NONE : bound, windows, input, column);
    }

    /** After an operator that emits whole windows: only their bounds keep their meaning. */
    Role afterWindows() {
      return bound == Bound.START ? this : withTime(bound == Bound.END ? EventTime.SETTLED : null);
    }

    /** Whether this is a window's start, from which its end follows. */
    boolean fixesEnd() {
      return bound == Bound.START
          && windows != null
          && (windows.shape() == WindowSpec.Shape.TUMBLE
              || windows.shape() == WindowSpec.Shape.HOP);
    }
  }

  int width() {
    return fields.size();
  }

  /**
   * The role of an expression over these rows: that of a column if it is one, or only widens one.
   */
  Role role(Expr expression) {
    int column = columnOf(expression);
    return column < 0 ? Role.PLAIN : roles.get(column);
  }

  static int columnOf(Expr expression) {
    if (expression instanceof Expr.Cast cast
        && cast.type().isTimestamp()
        && cast.type().equals(cast.operand().type().unlimited())) {
      return columnOf(cast.operand());
    }
    return expression instanceof Expr.ColumnRef column ? column.index() : -1;
  }

  EventTime eventTime(int column) {
    return requireNonNull(roles.get(column).time());
  }

  /** The column that holds the end of the window which these grouping keys fix, or -1. */
  int windowEnd(List<Expr> grouping) {
    for (Expr key : grouping) {
      if (role(key).bound == Bound.END) {
        return columnOf(key);
      }
    }
    for (Expr key : grouping) {
      for (int column = 0; role(key).fixesEnd() && column < width(); column++) {
        if (roles.get(column).bound == Bound.END
            && Objects.equals(roles.get(column).windows, role(key).windows)) {
          return column;
        }
      }
    }
    return -1;
  }

  /** A stateless operator on these rows. */
  Part calc(Expr condition, List<Expr> values, List<Field> shape) {
    if (condition.equals(Expr.TRUE)
        && shape.equals(fields)
        && values.equals(Exprs.columns(fields))) {
      return this;
    }
    List<Integer> passed = values.stream().map(Part::columnOf).toList();
    List<Set<Integer>> kept =
        keys.stream()
            .filter(passed::containsAll)
            .map(key -> key.stream().map(passed::indexOf).collect(Collectors.toSet()))
            .toList();
    return new Part(
        () -> new Node.Calc(node.get(), condition, values, shape),
        shape,
        updates,
        values.stream().map(this::role).toList(),
        kept,
        inputs);
  }

  Part filter(Expr condition) {
    return calc(condition, Exprs.columns(fields), fields);
  }

  /** An operator that keeps these rows' columns and adds some of no particular role. */
  Part extend(Function<Node, Node> operator, List<Field> shape) {
    return new Part(
        () -> operator.apply(node.get()),
        shape,
        updates,
        Lists.concat(roles, Collections.nCopies(shape.size() - width(), Role.PLAIN)),
        keys,
        inputs);
  }

  Part withRoles(List<Role> others) {
    return new Part(node, fields, updates, others, keys, inputs);
  }

  Part mapRoles(UnaryOperator<Role> rule) {
    return withRoles(roles.stream().map(rule).toList());
  }

  Part withChanges(boolean retracts, List<Set<Integer>> unique) {
    return new Part(node, fields, retracts, roles, unique, inputs);
  }
}
