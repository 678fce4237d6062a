package sluice.values.plan;

import static sluice.values.Lists.concat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import sluice.values.stored.Stored;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * A relational operator and its inputs. Expressions refer to the columns of the input, or of both
 * inputs laid side by side. Views are stored under the names of these records and their components.
 */
public sealed interface Plan {
  List<Field> fields();

  List<Plan> inputs();

  /** This operator on other inputs, with a rule applied to each of its own expressions. */
  Plan with(List<Plan> inputs, UnaryOperator<Expr> rule);

  default Plan withInputs(List<Plan> inputs) {
    return with(inputs, UnaryOperator.identity());
  }

  /** This operator's own expressions. */
  default List<Expr> expressions() {
    List<Expr> found = new ArrayList<>();
    with(
        inputs(),
        expression -> {
          found.add(expression);
          return expression;
        });
    return found;
  }

  default int width() {
    return fields().size();
  }

  /** An operator without inputs. */
  sealed interface Leaf extends Plan {
    @Override
    default List<Plan> inputs() {
      return List.of();
    }
  }

  /** An operator with one input, whose columns it keeps unless it says otherwise. */
  sealed interface Unary extends Plan {
    Plan input();

    @Override
    default List<Field> fields() {
      return input().fields();
    }

    @Override
    default List<Plan> inputs() {
      return List.of(input());
    }
  }

  /**
   * Reads a stream, a table or a system table.
   *
   * @param columns for each field, the index of the relation's column, or {@link #OFFSET}
   * @param bounds conditions on the fields that let the reader skip rows; a filter above still
   *     tests them
   */
  record Scan(
      long relation, String name, List<Integer> columns, List<Field> fields, List<Expr> bounds)
      implements Leaf {
    /** The hidden {@code _offset} of a stream. */
    public static final int OFFSET = -1;

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Scan(relation, name, columns, fields, map(bounds, rule));
    }
  }

  /** Rows written out. A {@code SELECT} without {@code FROM} reads one row of no columns. */
  record Rows(List<List<Expr>> rows, List<Field> fields) implements Leaf {
    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Rows(rows.stream().map(row -> map(row, rule)).toList(), fields);
    }

    @Override
    public List<Expr> expressions() {
      List<Expr> all = new ArrayList<>();
      rows.forEach(all::addAll);
      return all;
    }
  }

  /** Gives a {@code FROM} item the name by which a side clause's {@code OF} finds it. */
  record Named(Plan input, String alias) implements Unary {
    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Named(inputs.get(0), alias);
    }
  }

  /** Keeps the rows on which the condition is true. */
  record Filter(Plan input, Expr condition) implements Unary {
    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Filter(inputs.get(0), rule.apply(condition));
    }
  }

  /** Computes new columns in place of the input's. */
  record Project(Plan input, List<Expr> values, List<String> names) implements Unary {
    @Override
    public List<Field> fields() {
      return named(names, Exprs.types(values));
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Project(inputs.get(0), map(values, rule), names);
    }
  }

  /** One row a group: the keys, then the aggregates. Without keys there is always one row. */
  record Aggregate(Plan input, List<Expr> keys, List<AggregateCall> calls, List<String> names)
      implements Unary {
    @Override
    public List<Field> fields() {
      return named(
          names, concat(Exprs.types(keys), calls.stream().map(AggregateCall::type).toList()));
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Aggregate(
          inputs.get(0),
          map(keys, rule),
          calls.stream().map(call -> call.map(rule)).toList(),
          names);
    }
  }

  /**
   * Adds {@code window_start} and {@code window_end}, repeating a row for each of its windows. Only
   * sessions have a partition.
   */
  record Window(Plan input, Expr time, WindowSpec spec, List<Expr> partition) implements Unary {
    @Override
    public List<Field> fields() {
      SqlType type = time.type().unlimited();
      return concat(
          input.fields(), List.of(new Field("window_start", type), new Field("window_end", type)));
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Window(inputs.get(0), rule.apply(time), spec, map(partition, rule));
    }
  }

  /** Adds a column for each of the window functions that share a partition and an order. */
  record Over(Plan input, List<Expr> partition, List<SortKey> order, List<OverCall> calls)
      implements Unary {
    @Override
    public List<Field> fields() {
      return concat(
          input.fields(),
          calls.stream()
              .map(over -> new Field(over.call().function(), over.call().type()))
              .toList());
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Over(
          inputs.get(0),
          map(partition, rule),
          order.stream().map(key -> key.map(rule)).toList(),
          calls.stream().map(call -> call.map(rule)).toList());
    }
  }

  /**
   * Repeats each row for the rows of set-returning functions such as {@code unnest}, which run in
   * step and are padded with NULL.
   *
   * @param added the columns of every function, then a bigint row number if {@code ordinality} is
   *     set
   * @param outer whether a row for which the functions return nothing is kept, with NULLs
   * @param unread input columns that nothing above reads, which are NULL in the output
   */
  record Expand(
      Plan input,
      List<Expr> functions,
      List<Field> added,
      boolean ordinality,
      boolean outer,
      @Stored.Default("[]") List<Integer> unread)
      implements Unary {
    public Expand(
        Plan input, List<Expr> functions, List<Field> added, boolean ordinality, boolean outer) {
      this(input, functions, added, ordinality, outer, List.of());
    }

    /** The input's columns as they are repeated. */
    public List<Expr> repeated() {
      List<Expr> columns = new ArrayList<>(Exprs.columns(input.fields()));
      unread.forEach(c -> columns.set(c, new Expr.Constant(columns.get(c).type(), null)));
      return columns;
    }

    @Override
    public List<Field> fields() {
      return concat(input.fields(), added);
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Expand(inputs.get(0), map(functions, rule), added, ordinality, outer, unread);
    }
  }

  /** Sorts; rows that tie keep their order. */
  record Sort(Plan input, List<SortKey> keys) implements Unary {
    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Sort(inputs.get(0), keys.stream().map(key -> key.map(rule)).toList());
    }
  }

  /** {@code OFFSET} and {@code LIMIT}, as bigints that read no column. NULL means none. */
  record Limit(Plan input, Expr offset, Expr count) implements Unary {
    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Limit(inputs.get(0), rule.apply(offset), rule.apply(count));
    }
  }

  /** Which rows a join returns. {@code SEMI} and {@code ANTI} return only the left columns. */
  enum JoinKind {
    INNER,
    LEFT,
    RIGHT,
    FULL,
    SEMI,
    ANTI;

    /** Whether a left row without a partner is returned with NULLs. */
    public boolean padsLeftRows() {
      return this == LEFT || this == FULL;
    }

    public boolean padsRightRows() {
      return this == RIGHT || this == FULL;
    }

    public boolean returnsPairs() {
      return this != SEMI && this != ANTI;
    }
  }

  /** A join; {@code lookup} is {@code FOR SYSTEM_TIME AS OF PROCTIME()} on the right input. */
  record Join(Plan left, Plan right, JoinKind kind, Expr condition, boolean lookup)
      implements Plan {
    @Override
    public List<Field> fields() {
      return kind.returnsPairs() ? concat(left.fields(), right.fields()) : left.fields();
    }

    @Override
    public List<Plan> inputs() {
      return List.of(left, right);
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Join(inputs.get(0), inputs.get(1), kind, rule.apply(condition), lookup);
    }
  }

  /**
   * Joins each left row to the nearest right row that meets {@code match}, which compares a value
   * of the left with one of the right.
   */
  record AsOfJoin(Plan left, Plan right, boolean outer, Expr match, Expr condition)
      implements Plan {
    @Override
    public List<Field> fields() {
      return concat(left.fields(), right.fields());
    }

    @Override
    public List<Plan> inputs() {
      return List.of(left, right);
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new AsOfJoin(
          inputs.get(0), inputs.get(1), outer, rule.apply(match), rule.apply(condition));
    }
  }

  /**
   * Runs the right plan for each left row, with operand {@code i} as the parameter {@code
   * slots.get(i)}.
   */
  record Lateral(Plan left, Plan right, boolean outer, List<Integer> slots, List<Expr> operands)
      implements Plan {
    @Override
    public List<Field> fields() {
      return concat(left.fields(), right.fields());
    }

    @Override
    public List<Plan> inputs() {
      return List.of(left, right);
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Lateral(inputs.get(0), inputs.get(1), outer, slots, map(operands, rule));
    }
  }

  /**
   * A table that a process function takes.
   *
   * @param columns those that the function may read
   */
  record Argument(Plan rows, List<Integer> columns, List<Expr> keys) {
    public List<Field> fields() {
      return columns.stream().map(rows.fields()::get).toList();
    }
  }

  /** A user's process function. Each argument's keys refer to the columns of its own rows. */
  record Process(JavaFunction function, String alias, List<Argument> arguments, List<Field> fields)
      implements Plan {
    @Override
    public List<Plan> inputs() {
      return arguments.stream().map(Argument::rows).toList();
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new Process(
          function,
          alias,
          IntStream.range(0, inputs.size())
              .mapToObj(
                  i ->
                      new Argument(
                          inputs.get(i),
                          arguments.get(i).columns,
                          map(arguments.get(i).keys, rule)))
              .toList(),
          fields);
    }
  }

  /** {@code UNION ALL} of inputs whose columns have the same types. */
  record Union(List<Plan> inputs) implements Plan {
    @Override
    public List<Field> fields() {
      return inputs.get(0).fields();
    }

    @Override
    public Plan with(List<Plan> replaced, UnaryOperator<Expr> rule) {
      return new Union(replaced);
    }
  }

  /** {@code INTERSECT} or {@code EXCEPT} of inputs whose columns have the same types. */
  record SetOperation(Plan left, Plan right, boolean intersect, boolean all) implements Plan {
    @Override
    public List<Field> fields() {
      return left.fields();
    }

    @Override
    public List<Plan> inputs() {
      return List.of(left, right);
    }

    @Override
    public Plan with(List<Plan> inputs, UnaryOperator<Expr> rule) {
      return new SetOperation(inputs.get(0), inputs.get(1), intersect, all);
    }
  }

  private static List<Expr> map(List<Expr> expressions, UnaryOperator<Expr> rule) {
    return expressions.stream().map(rule).toList();
  }

  private static List<Field> named(List<String> names, List<SqlType> types) {
    return IntStream.range(0, types.size())
        .mapToObj(i -> new Field(names.get(i), types.get(i)))
        .toList();
  }
}
