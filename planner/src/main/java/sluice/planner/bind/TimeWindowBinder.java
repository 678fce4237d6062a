package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.DATATYPE_MISMATCH;
import static sluice.values.error.SqlState.INVALID_PARAMETER_VALUE;
import static sluice.values.error.SqlState.NULL_VALUE_NOT_ALLOWED;
import static sluice.values.error.SqlState.PROGRAM_LIMIT_EXCEEDED;
import static sluice.values.error.SqlState.UNDEFINED_FUNCTION;

import java.util.List;
import java.util.Optional;
import org.apache.calcite.sql.SqlNode;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Term;
import sluice.values.Lists;
import sluice.values.compile.Programs;
import sluice.values.expression.Environment;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Interval;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** Binds {@code TUMBLE}, {@code HOP}, {@code CUMULATE} and {@code SESSION} in {@code FROM}. */
final class TimeWindowBinder {
  private static final long MOST_WINDOWS_A_ROW = 10_000;

  /** Keeps every window's bounds within a long, whatever the row's time. */
  private static final long LONGEST = 365_250 * Interval.MICROS_PER_DAY;

  private final Source input;
  private final Scope scope;

  TimeWindowBinder(Source input, Scope outer) {
    this.input = input;
    scope = outer.inner(input.names(), Clause.CONSTANT);
  }

  Source bind(QueryPart.TimeWindows call, int position) {
    WindowSpec.Shape shape = WindowSpec.Shape.valueOf(call.function());
    boolean session = shape == WindowSpec.Shape.SESSION;
    List<SqlNode> written = call.arguments();
    int keys = call.partitioned() ? Math.max(1, written.size() - 2) : 0;
    List<SqlNode> arguments = written.subList(keys, written.size());
    int needed = session || shape == WindowSpec.Shape.TUMBLE ? 2 : 3;
    if (arguments.size() < needed
        || arguments.size() > (session ? needed : needed + 1)
        || call.partitioned() && !session) {
      throw error(UNDEFINED_FUNCTION, position, "%s does not take these arguments", shape)
          .withHint("Write " + usage(shape) + ".");
    }
    List<Expr> partition =
        written.subList(0, keys).stream()
            .flatMap(key -> new Predicates(scope).row(key).stream())
            .map(key -> scope.conversions().comparable(key, "equality"))
            .toList();
    Expr time = time(arguments.get(0), shape);
    long step = positive(arguments.get(1));
    long size = positive(arguments.get(needed - 1));
    long offset =
        arguments.size() > needed ? length(arguments.get(needed), scope, "a window's offset") : 0;
    if (shape == WindowSpec.Shape.CUMULATE && size % step != 0) {
      throw error(
              INVALID_PARAMETER_VALUE,
              arguments.get(2),
              "the size of CUMULATE must be a multiple of its step")
          .withHint("Write " + usage(shape) + ".");
    }
    if ((size - 1) / step >= MOST_WINDOWS_A_ROW) {
      throw error(
              PROGRAM_LIMIT_EXCEEDED,
              arguments.get(1),
              "%s would put a row in more than %d windows",
              shape,
              MOST_WINDOWS_A_ROW)
          .withHint("Use a longer step or a shorter size.");
    }
    boolean local =
        !session && time.type().kind() == Kind.TIMESTAMPTZ && size % Interval.MICROS_PER_DAY == 0;
    WindowSpec spec =
        new WindowSpec(
            shape, size, step, offset, local ? scope.binding().formats.zone().getId() : null);
    return withBounds(new Plan.Window(input.plan(), time, spec, partition));
  }

  /** The new bounds hide those of an earlier window, so that windows can be stacked. */
  private Source withBounds(Plan plan) {
    List<Names.Entry> bounds =
        Names.entries(plan.fields(), i -> false).subList(input.plan().width(), plan.width());
    List<Names.Entry> kept =
        input.names().columns().stream()
            .map(
                column ->
                    new Names.Entry(
                        column.name(),
                        column.value(),
                        column.hidden() || !Names.matches(bounds, column.name()).isEmpty()))
            .toList();
    List<Names.Entry> columns = Lists.concat(kept, bounds);
    return new Source(
        plan,
        new Names(
            input.names().ranges().stream()
                .map(range -> new Names.Range(range.name(), null, columns))
                .toList(),
            columns));
  }

  private static String usage(WindowSpec.Shape shape) {
    return switch (shape) {
      case TUMBLE -> "TUMBLE(stream, time, size [, offset])";
      case HOP -> "HOP(stream, time, slide, size [, offset])";
      case CUMULATE -> "CUMULATE(stream, time, step, size [, offset])";
      case SESSION -> "SESSION(stream [PARTITION BY keys], time, gap)";
    };
  }

  private Expr time(SqlNode written, WindowSpec.Shape shape) {
    SqlNode node =
        syntax(written) instanceof Term.Call call
                && call.name().equals("descriptor")
                && call.arguments().size() == 1
            ? call.arguments().get(0)
            : written;
    Expr time = scope.expressions().value(node);
    if (!(time instanceof Expr.ColumnRef) || !time.type().isTimestamp()) {
      throw error(
              DATATYPE_MISMATCH,
              node,
              "the time of %s must be a column of type timestamp or timestamptz",
              shape)
          .withHint("Compute it in a generated column or a subquery.");
    }
    return time;
  }

  private long positive(SqlNode node) {
    long micros = length(node, scope, "a window's length");
    if (micros <= 0) {
      throw error(INVALID_PARAMETER_VALUE, node, "a window's length must be greater than zero");
    }
    return micros;
  }

  /** The microseconds of a constant interval. */
  static long length(SqlNode node, Scope scope, String what) {
    Operand operand = scope.expressions().operand(node);
    if (!operand.isUnknown() && operand.type().kind() != Kind.INTERVAL) {
      throw error(
              DATATYPE_MISMATCH,
              node,
              "%s must be an interval, not type %s",
              what,
              operand.type().unlimited())
          .withHint("Write it as in INTERVAL '5 seconds'.");
    }
    Expr value = scope.conversions().to(operand, SqlType.INTERVAL);
    if (Forms.readsColumn(value) || !Forms.isRepeatable(value)) {
      throw unsupported(
          position(node), what + " that is not a constant", "Write it as in INTERVAL '5 seconds'.");
    }
    Interval interval =
        (Interval)
            Errors.at(
                    position(node),
                    () ->
                        Optional.ofNullable(
                            Programs.evaluate(
                                value, new Environment.Fixed(scope.binding().formats, 0))))
                .orElseThrow(
                    () -> error(NULL_VALUE_NOT_ALLOWED, node, "%s must not be NULL", what));
    if (interval.months() != 0) {
      throw unsupported(
          position(node), what + " in months or years", "Their lengths vary. Give it in days.");
    }
    if (Math.abs((double) interval.days() * Interval.MICROS_PER_DAY)
            + Math.abs((double) interval.micros())
        > LONGEST) {
      throw error(INVALID_PARAMETER_VALUE, node, "%s must not exceed 1000 years", what);
    }
    return interval.fixedMicros();
  }
}
