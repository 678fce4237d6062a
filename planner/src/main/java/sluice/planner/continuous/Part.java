package sluice.planner.continuous;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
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
import sluice.planner.bind.WindowTime;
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
    END,
    /** Its {@code window_time}. */
    LAST
  }

  /**
   * What a column is.
   *
   * @param windows the windows that it bounds, if they are known
   * @param input the input whose column {@code column} it is, unchanged
   * @param pending for a column that is no event time yet, the watermark by which it can become so.
   *     For a window's start, it is that of the window's end.
   */
  record Role(
      @Nullable EventTime time,
      Bound bound,
      @Nullable WindowSpec windows,
      Draft.@Nullable Input input,
      int column,
      @Nullable EventTime pending) {
    static final Role PLAIN = new Role(null, Bound.NONE, null, null, -1, null);

    static Role start(@Nullable EventTime ofEnd, WindowSpec windows) {
      return new Role(null, Bound.START, windows, null, -1, ofEnd);
    }

    static Role end(EventTime time, @Nullable WindowSpec windows) {
      return new Role(time, Bound.END, windows, null, -1, null);
    }

    Role withTime(@Nullable EventTime other) {
      return new Role(other, other == null ? Bound.NONE : bound, windows, input, column, null);
    }

    /** The role of the last moment of the window whose end has this role. */
    Role lastMoment() {
      return bound == Bound.END && time != null
          ? new Role(time.ofOpenWindows(), Bound.LAST, windows, null, -1, null)
          : PLAIN;
    }

    /** After an operator that emits whole windows: only their bounds keep their meaning. */
    Role afterWindows() {
      if (bound == Bound.START) {
        return new Role(
            null, bound, windows, input, column, pending == null ? null : EventTime.SETTLED);
      }
      return withTime(bound == Bound.NONE ? null : EventTime.SETTLED);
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
   * The role of an expression over these rows: that of a column if it is one or only widens one, or
   * else that of {@code window_time}.
   */
  Role role(Expr expression) {
    if (Exprs.calls(expression, WindowTime.FUNCTION)) {
      return role(expression.operands().get(0)).lastMoment();
    }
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

  /** These rows with a column as event time, if it is the start of their windows. */
  Part timedByStart(int column) {
    Role start = column < 0 ? Role.PLAIN : roles.get(column);
    if (updates || start.bound != Bound.START || start.pending == null) {
      return this;
    }
    WindowSpec spec = requireNonNull(start.windows);
    return extend(below -> new Node.WindowStarts(below, spec), fields)
        .withRole(column, start.withTime(null).withTime(start.pending.ofOpenWindows()));
  }

  Part withRole(int column, Role role) {
    List<Role> changed = new ArrayList<>(roles);
    changed.set(column, role);
    return withRoles(changed);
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
