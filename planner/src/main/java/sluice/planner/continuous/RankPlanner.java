package sluice.planner.continuous;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.Aggregates;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.values.Lists;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.ExprText;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.OverCall;
import sluice.values.plan.Plan;
import sluice.values.plan.SortKey;
import sluice.values.type.Field;
import sluice.values.type.Interval;
import sluice.values.type.SqlType;

/**
 * Plans what depends on the order of rows: de-duplication, top-N, {@code OVER}, {@code ORDER BY}
 * and {@code LIMIT}.
 */
final class RankPlanner {
  /**
   * A top-N compares its rows after each change, and {@code lag} rewrites its values, so both are
   * bounded.
   */
  private static final long MOST_ROWS = 10_000;

  private static final String ROW_NUMBER = "row_number";
  private static final Field NUMBER = new Field(ROW_NUMBER, SqlType.BIGINT);

  private final Draft draft;
  private final OperatorPlanner operators;

  RankPlanner(Draft draft, OperatorPlanner operators) {
    this.draft = draft;
    this.operators = operators;
  }

  /**
   * A filter on window functions. If it bounds a {@code row_number}, it is a de-duplication or a
   * top-N.
   */
  Part filtered(Plan.Over over, List<Expr> terms, BitSet read) {
    int number = over.input().width();
    long limit = Long.MAX_VALUE;
    List<Expr> rest = new ArrayList<>();
    for (Expr term : terms) {
      long bound =
          over.calls().size() == 1 && over.calls().get(0).call().function().equals(ROW_NUMBER)
              ? upperBound(term, number)
              : Long.MAX_VALUE;
      limit = Math.min(limit, bound);
      if (bound == Long.MAX_VALUE || Exprs.calls(term, "=") && bound != 1) {
        rest.add(term);
      }
    }
    if (limit == Long.MAX_VALUE) {
      return operators.plan(over).filter(Exprs.and(terms));
    }
    Part input = operators.plan(over.input());
    over.expressions().forEach(expression -> draft.requireRepeatable(expression, input.updates()));
    boolean ranked = read.get(number) || Exprs.usedColumns(rest).get(number);
    return best(input, over.partition(), over.order(), 0, Math.max(0, limit), ranked)
        .filter(Exprs.and(rest));
  }

  /** The greatest value of a column that a term lets through, or the greatest number. */
  private long upperBound(Expr term, int column) {
    if (!(term instanceof Expr.Call call) || call.operands().size() != 2) {
      return Long.MAX_VALUE;
    }
    int side = Part.columnOf(call.operands().get(0)) == column ? 0 : 1;
    Expr other = call.operands().get(1 - side);
    if (Part.columnOf(call.operands().get(side)) != column
        || !Exprs.within(other, 0, 0)
        || !(draft.value(other) instanceof Long bound)) {
      return Long.MAX_VALUE;
    }
    String less = side == 0 ? "<" : ">";
    if (call.name().equals(less)) {
      return Math.max(0, bound) - 1;
    }
    return call.name().equals("=") || call.name().equals(less + "=") ? bound : Long.MAX_VALUE;
  }

  /** The best rows of each partition, with their number. */
  private Part best(
      Part input,
      List<Expr> partition,
      List<SortKey> order,
      long offset,
      long limit,
      boolean ranked) {
    int end = input.windowEnd(partition);
    boolean byTime = isByEventTime(input, order);
    if (!input.updates() && offset == 0 && end < 0 && (order.isEmpty() || byTime)) {
      return firstRows(inOrder(input, order), partition, limit, null);
    }
    if (!input.updates()
        && order.size() == 1
        && order.get(0).descending()
        && order.get(0).value().type().isTimestamp()) {
      draft.warn(
          "of rows with the same %s, the first to arrive wins. For the last, add _offset DESC to the ORDER BY%s"
              .formatted(
                  ExprText.of(order.get(0).value(), Field.names(input.fields())),
                  Field.names(input.fields()).contains(Origin.OFFSET)
                      ? ""
                      : " where the stream is read, or PROCTIME() DESC here"));
    }
    Node.Closing closing = end < 0 ? null : draft.close(input, end);
    List<SortKey> sorted = closing == null ? order : Lists.concat(order, groupKey(input));
    if (closing != null && !input.updates() && sorted.isEmpty()) {
      return firstRows(input, partition, limit, new Node.Closing(end, true, closing.lateness()));
    }
    if (offset + limit > MOST_ROWS) {
      throw draft.refusal(
          "a top-N of more than " + MOST_ROWS + " rows",
          "Keep all the rows, and rank them when you read.");
    }
    boolean updates = closing == null || closing.early() || closing.lateness() > 0;
    Draft.Loss loss =
        (draft.once() || byTime && !updates) && offset == 0
            ? draft.newLoss(Dataflow.DUPLICATE, input, false)
            : null;
    List<Field> fields = Lists.concat(input.fields(), List.of(NUMBER));
    return input
        .extend(
            below ->
                new Node.TopN(
                    below,
                    partition,
                    sorted,
                    offset,
                    limit,
                    input.updates(),
                    ranked,
                    closing,
                    loss == null ? null : loss.side,
                    fields),
            fields)
        .mapRoles(role -> closing == null ? role.withTime(null) : role.afterWindows())
        .withChanges(updates, keys(input, partition, limit));
  }

  /** The groups of one window have no order of arrival, so their key breaks ties. */
  private static List<SortKey> groupKey(Part input) {
    return input.keys().stream()
        .limit(1)
        .flatMap(key -> key.stream().sorted())
        .map(column -> new SortKey(Exprs.column(input.fields(), column), false, false))
        .toList();
  }

  /** The first rows of each key as they come, with their number. */
  Part firstRows(Part input, List<Expr> partition, long limit, Node.@Nullable Closing closing) {
    Draft.Loss loss = partition.isEmpty() ? null : draft.newLoss(Dataflow.DUPLICATE, input, true);
    List<Field> fields = Lists.concat(input.fields(), List.of(NUMBER));
    return input
        .extend(
            below ->
                new Node.Deduplicate(
                    below, partition, limit, closing, loss == null ? null : loss.side, fields),
            fields)
        .withChanges(false, keys(input, partition, limit));
  }

  private static List<Set<Integer>> keys(Part input, List<Expr> partition, long limit) {
    List<Set<Integer>> keys = new ArrayList<>();
    List<Integer> columns = partition.stream().map(Part::columnOf).toList();
    if (!columns.contains(-1)) {
      if (limit == 1) {
        keys.add(Set.copyOf(columns));
      }
      keys.add(Set.copyOf(Lists.concat(columns, List.of(input.width()))));
    }
    keys.addAll(input.keys());
    return keys;
  }

  Part sort(Plan.Sort sort) {
    Part input = operators.plan(sort.input());
    // A statement that runs once fills tables, which have no order.
    if (draft.once()) {
      return input;
    }
    if (!isByEventTime(input, sort.keys())) {
      // The ORDER BY of a DISTINCT ON has done its work by choosing the rows.
      if (hasPicked(sort)) {
        return input;
      }
      throw draft.refusal(
          "ORDER BY without LIMIT",
          "A result that never ends can be sorted only by its event time, ascending. Add a LIMIT, or sort when you read.");
    }
    return inOrder(input, sort.keys());
  }

  /** Whether a sort only repeats the order by which a {@code DISTINCT ON} below it picks rows. */
  private static boolean hasPicked(Plan.Sort sort) {
    Plan below = sort.input();
    List<Expr> keys = sort.keys().stream().map(SortKey::value).toList();
    if (below instanceof Plan.Project project && project.input() instanceof Plan.Expand) {
      keys = keys.stream().map(key -> Exprs.substitute(key, project.values())).toList();
      below = project.input();
      while (below instanceof Plan.Expand expand) {
        below = expand.input();
      }
    }
    return below instanceof Plan.Filter first
        && first.input() instanceof Plan.Over over
        && over.expressions().containsAll(keys);
  }

  Part limit(Plan.Limit limit) {
    if (limit.input() instanceof Plan.Project project && project.input() instanceof Plan.Sort) {
      return operators.plan(project.withInputs(List.of(limit.withInputs(project.inputs()))));
    }
    Long count = (Long) draft.value(limit.count());
    long offset = Objects.requireNonNullElse((Long) draft.value(limit.offset()), 0L);
    if (count == null && offset == 0) {
      return operators.plan(limit.input());
    }
    if (count == null) {
      throw draft.refusal("OFFSET without LIMIT", "Add a LIMIT.");
    }
    if (count < 0 || offset < 0) {
      throw count < 0
          ? new SqlException(
              SqlState.INVALID_ROW_COUNT_IN_LIMIT_CLAUSE, "LIMIT must not be negative")
          : new SqlException(
              SqlState.INVALID_ROW_COUNT_IN_RESULT_OFFSET_CLAUSE, "OFFSET must not be negative");
    }
    List<SortKey> order = limit.input() instanceof Plan.Sort sort ? sort.keys() : List.of();
    Part input =
        operators.plan(limit.input() instanceof Plan.Sort sort ? sort.input() : limit.input());
    order.forEach(key -> draft.requireRepeatable(key.value(), input.updates()));
    return best(
            input,
            List.of(),
            order,
            Math.min(offset, MOST_ROWS + 1),
            Math.min(count, Long.MAX_VALUE / 2),
            false)
        .calc(Expr.TRUE, Exprs.columns(input.fields()), input.fields());
  }

  /** Window functions, one operator for each. */
  Part over(Plan.Over over) {
    Part input =
        operators
            .plan(over.input())
            .timedByStart(over.order().isEmpty() ? -1 : Part.columnOf(over.order().get(0).value()));
    if (input.updates()
        && over.expressions().stream().allMatch(Expr.TRUE::equals)
        && over.calls().get(0).call().function().equals(ROW_NUMBER)) {
      throw draft.refusal(
          "the order of arrival of rows that can change", "Order them by a column.");
    }
    if (input.updates()) {
      throw draft.refusal(
          "OVER on rows that can change",
          "Only row_number() with an upper bound, as in QUALIFY row_number() OVER (...) <= 10, works there.");
    }
    if (!over.order().isEmpty() && !isByEventTime(input, over.order())) {
      SortKey first = over.order().get(0);
      if (first.value().type().isTimestamp() && !first.descending() && !draft.once()) {
        throw operators.notEventTime("OVER", input, first.value());
      }
      throw draft.refusal(
          "OVER in an order other than ascending event time",
          "For a top-N, bound row_number(), as in QUALIFY row_number() OVER (...) <= 10.");
    }
    Part part = inOrder(input, over.order());
    for (OverCall call : over.calls()) {
      List<Field> fields = over.fields().subList(0, part.width() + 1);
      part = part.extend(operator(over, call, fields), fields);
    }
    return part;
  }

  private Function<Node, Node> operator(Plan.Over over, OverCall framed, List<Field> fields) {
    AggregateCall call = framed.call();
    if (call.function().equals(ROW_NUMBER)) {
      AggregateCall count =
          new AggregateCall("count", List.of(), false, Expr.TRUE, List.of(), SqlType.BIGINT);
      return below -> new Node.RowsOver(below, over.partition(), List.of(count), -1, 0, fields);
    }
    if (call.function().equals("lag")) {
      return lag(over, call, fields);
    }
    AggregateCall aggregate = Aggregates.overFrame(call);
    if (aggregate == null) {
      throw draft.refusal(
          call.function() + "()",
          "A continuous OVER takes aggregates, first_value(), last_value(), lag() and row_number().");
    }
    long from =
        framed.start().edge() == OverCall.Edge.UNBOUNDED_PRECEDING ? -1 : distance(framed.start());
    long to = distance(framed.end());
    if (framed.unit() == OverCall.Unit.ROWS && (from < 0 || to <= from)) {
      return below ->
          new Node.RowsOver(below, over.partition(), List.of(aggregate), from, to, fields);
    }
    if (framed.unit() != OverCall.Unit.RANGE || to != 0 || over.order().isEmpty()) {
      throw draft.refusal(
          over.order().isEmpty() ? "an aggregate over a whole partition" : "this window frame",
          "Order by the event time, with a ROWS frame that ends at or before the current row, or a RANGE frame that ends at it.");
    }
    List<SortKey> order = over.order();
    return below ->
        new Node.RangeOver(
            below,
            Part.columnOf(order.get(0).value()),
            order.subList(1, order.size()),
            over.partition(),
            List.of(aggregate),
            from,
            fields);
  }

  private Function<Node, Node> lag(Plan.Over over, AggregateCall call, List<Field> fields) {
    List<Expr> arguments = call.arguments();
    Object distance =
        arguments.size() < 2
            ? (Object) 1L
            : Exprs.within(arguments.get(1), 0, 0) ? draft.value(arguments.get(1)) : null;
    if (!(distance instanceof Long rows) || rows < 1 || rows > MOST_ROWS) {
      throw draft.refusal("lag() with this offset", "Use a constant from 1 to " + MOST_ROWS + ".");
    }
    UnaryOperator<Expr> asResult =
        value ->
            value.type().equals(call.type()) ? value : new Expr.Cast(value, call.type(), false);
    Expr fallback =
        arguments.size() > 2
            ? asResult.apply(arguments.get(2))
            : new Expr.Constant(call.type(), null);
    return below ->
        new Node.Lag(
            below, over.partition(), asResult.apply(arguments.get(0)), rows, fallback, fields);
  }

  /** How far before the current row a frame's bound lies, in rows or microseconds. */
  private long distance(OverCall.Bound bound) {
    if (bound.edge() == OverCall.Edge.CURRENT_ROW) {
      return 0;
    }
    if (bound.edge() != OverCall.Edge.PRECEDING) {
      throw draft.refusal(
          "a window frame that reaches past the current row", "End the frame at CURRENT ROW.");
    }
    Object offset = draft.value(requireNonNull(bound.offset()));
    if (offset instanceof Interval span && span.months() != 0) {
      throw draft.refusal("a window frame in months", "Give its length in days.");
    }
    double distance =
        offset instanceof Interval span
            ? (double) span.days() * Interval.MICROS_PER_DAY + span.micros()
            : offset instanceof Long rows ? rows : -1;
    if (distance < 0 || distance > StreamOptions.LONGEST_SPAN) {
      throw new SqlException(
          SqlState.INVALID_PRECEDING_OR_FOLLOWING_SIZE,
          "invalid preceding size in window function");
    }
    return (long) distance;
  }

  private static boolean isByEventTime(Part input, List<SortKey> order) {
    return !order.isEmpty()
        && !input.updates()
        && !order.get(0).descending()
        && input.role(order.get(0).value()).time() != null;
  }

  /** The rows in event-time order; without sort keys, as they come. */
  private static Part inOrder(Part input, List<SortKey> order) {
    if (order.isEmpty()) {
      return input;
    }
    int time = Part.columnOf(order.get(0).value());
    input.eventTime(time).use(Dataflow.Lateness.BEHIND);
    // A row now comes a tick after the watermark has reached its time, too late to count in a
    // window that ends then.
    List<Part.Role> roles =
        new ArrayList<>(input.roles().stream().map(role -> role.withTime(null)).toList());
    roles.set(time, roles.get(time).withTime(EventTime.SETTLED));
    return input
        .extend(
            below -> new Node.TimeOrder(below, time, order.subList(1, order.size())),
            input.fields())
        .withRoles(roles);
  }
}
