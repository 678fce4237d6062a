package sluice.engine.continuous.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.Lists;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;
import sluice.values.plan.WindowSpec;
import sluice.values.stored.Stored;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/**
 * The physical plan of a continuous query. A running query is stored as this, under the names of
 * these records and their components, so that a later planner cannot strand its state.
 *
 * @param results the {@code OF RESULT} clauses
 * @param zone the time zone in force when the query was created
 * @param once whether it runs once, on tables; a row error that no clause takes then fails the
 *     statement
 * @param split the operators that run on several cores
 * @param states where each operator's state lies; see {@link StateIds}
 */
public record Dataflow(
    String name,
    List<Input> inputs,
    Node root,
    List<Route> results,
    Sink target,
    List<Catch> errors,
    String zone,
    Formats.DateOrder dateOrder,
    boolean once,
    Split split,
    @Stored.Default("[]") List<OperatorState> states) {
  /** The input under which rows are counted after an aggregate or a join. */
  public static final int RESULT = -1;

  public static final String LATE = "late";
  public static final String ERROR = "error";
  public static final String UNMATCHED = "unmatched";
  public static final String DUPLICATE = "duplicate";
  public static final String MALFORMED = "malformed";

  /**
   * One place where the query reads rows.
   *
   * @param name the name in the ledger
   * @param rows a scan, or a plan that reads no relation
   * @param time the event-time column, or -1
   * @param lookup whether the rows are those of a lookup join's table; within a commit they come
   *     first
   */
  public record Input(
      String name,
      Plan rows,
      int time,
      boolean lookup,
      List<Route> routes,
      Expr where,
      @Nullable Lateness lateness) {}

  /**
   * When a row is late: when its time, or with windows the end of its last one, plus the grace is
   * at most the watermark.
   */
  public record Lateness(@Nullable WindowSpec windows, long grace) {
    /** The rule {@code event time < watermark}. */
    public static final Lateness BEHIND = new Lateness(null, 1);
  }

  /**
   * Operators whose keys are split among lanes, each with state of its own.
   *
   * @param operators their numbers, in the order of {@link Node#walk}
   */
  public record Split(int lanes, List<Integer> operators) {
    public static final Split NONE = new Split(1, List.of());
  }

  /**
   * The state of one operator.
   *
   * @param operator its number, in the order of {@link Node#walk}
   * @param layout the fingerprint of the {@link StateLayout} in which it is written
   */
  public record OperatorState(int operator, int id, String layout) {}

  /** Which rows a route takes. */
  public enum Takes {
    MATCHING,
    TURNED_DOWN,
    LATE
  }

  /**
   * A clause on an input or on the result. Late rows without a clause have a route without a side,
   * to the dead letters.
   */
  public record Route(Takes takes, Expr when, boolean copies, @Nullable Side side) {}

  /**
   * An {@code error} clause, for one input, for {@link Origin#NO_INPUT} or for {@link #ANY}
   * failure.
   */
  public record Catch(int input, Side side) {
    public static final int ANY = -2;
  }

  /** A side output; {@code select} reads the fields, then the {@link Added} columns. */
  @Stored("malformed_clause")
  public record Side(String tag, List<Field> fields, List<Expr> select, Sink sink) {}

  /** What a side clause can read besides the row. */
  public enum Added {
    TAG,
    QUERY,
    WATERMARK,
    CODE,
    ERROR,
    ROW;

    public String columnName() {
      return "_" + name().toLowerCase(Locale.ROOT);
    }

    public SqlType type(SqlType eventTime) {
      return this == WATERMARK ? eventTime : this == ROW ? SqlType.JSONB : SqlType.TEXT;
    }
  }

  /**
   * A write to a relation.
   *
   * @param values for each of the columns, a value of its type
   * @param timed whether the relation inherits its watermark from here
   * @param updates whether the rows are versions of an updating result
   */
  public record Sink(
      long relation,
      String name,
      List<Integer> columns,
      List<Expr> values,
      boolean timed,
      boolean updates) {}

  public Dataflow named(String other) {
    return new Dataflow(
        other, inputs, root, results, target, errors, zone, dateOrder, once, split, states);
  }

  public Dataflow with(Split other) {
    return new Dataflow(
        name, inputs, root, results, target, errors, zone, dateOrder, once, other, states);
  }

  public Dataflow with(List<OperatorState> others) {
    return new Dataflow(
        name, inputs, root, results, target, errors, zone, dateOrder, once, split, others);
  }

  /** Whether it makes versions of a result that no clause judges one by one. */
  public boolean mayMergeVersions() {
    List<Node> nodes = new ArrayList<>();
    root.walk(nodes::add);
    return results.isEmpty() && errors.isEmpty() && nodes.stream().anyMatch(Node::mergesVersions);
  }

  public String inputName(int input) {
    return input == RESULT ? "result" : inputs.get(input).name();
  }

  /** Every write: the target, then the side outputs. */
  public List<Sink> sinks() {
    return Lists.concat(List.of(target), sides().stream().map(Side::sink).toList());
  }

  /** Every side output that has a clause. */
  public List<Side> sides() {
    List<Side> sides = new ArrayList<>();
    Stream.concat(inputs.stream().flatMap(input -> input.routes().stream()), results.stream())
        .map(Route::side)
        .filter(Objects::nonNull)
        .forEach(sides::add);
    root.walk(node -> sides.addAll(node.sides()));
    errors.forEach(clause -> sides.add(clause.side()));
    return sides;
  }

  /** The relations that the query reads. */
  public Set<Long> reads() {
    return inputs.stream()
        .flatMap(input -> Plans.relations(input.rows()).stream())
        .collect(Collectors.toSet());
  }

  /** The relations that the query writes, apart from the dead letters. */
  public Set<Long> writes() {
    return sinks().stream().map(Sink::relation).collect(Collectors.toSet());
  }
}
