package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.DATATYPE_MISMATCH;
import static sluice.values.error.SqlState.UNDEFINED_FUNCTION;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.sql.SqlNode;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Term;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.plan.WindowSpec;

/** Binds {@code TUMBLE}, {@code HOP}, {@code CUMULATE} and {@code SESSION} in {@code FROM}. */
final class TimeWindowBinder {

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
    SqlNode zone = null;
    if (syntax(written.get(written.size() - 1)) instanceof Term.NamedArgument named
        && named.name().equals("time_zone")
        && !session) {
      zone = named.value();
      written = written.subList(0, written.size() - 1);
    }
    int keys = call.partitioned() ? Math.max(1, written.size() - 2) : 0;
    List<SqlNode> arguments = written.subList(keys, written.size());
    int needed = session || shape == WindowSpec.Shape.TUMBLE ? 2 : 3;
    if (arguments.size() < needed
        || arguments.size() > (session ? needed : needed + 1)
        || arguments.stream().anyMatch(argument -> syntax(argument) instanceof Term.NamedArgument)
        || call.partitioned() && !session) {
      throw error(UNDEFINED_FUNCTION, position, "%s does not take these arguments", shape)
          .withHint("Write " + WindowShapes.usage(shape) + ".");
    }
    List<Expr> partition =
        written.subList(0, keys).stream()
            .flatMap(key -> new Predicates(scope).row(key).stream())
            .map(key -> scope.conversions().comparable(key, "equality"))
            .toList();
    Expr time = time(arguments.get(0), shape);
    WindowSpec spec =
        new WindowShapes(scope, shape)
            .bind(arguments.subList(1, arguments.size()), zone, time.type());
    return withBounds(new Plan.Window(input.plan(), time, spec, partition));
  }

  /** The new bounds hide those of an earlier window, so that windows can be stacked. */
  private Source withBounds(Plan plan) {
    List<Names.Entry> bounds =
        Names.entries(plan.fields(), i -> false).subList(input.plan().width(), plan.width());
    List<Names.Entry> columns = new ArrayList<>();

    for (Names.Entry column : input.names().columns()) {
      boolean earlierTime =
          column.name().equals(WindowTime.NAME)
              && WindowTime.isOne(column.value(), input.plan(), scope.binding());
      if (!earlierTime) {
        columns.add(
            new Names.Entry(
                column.name(),
                column.value(),
                column.hidden() || !Names.matches(bounds, column.name()).isEmpty()));
      }
    }
    columns.addAll(bounds);
    columns.add(WindowTime.column(bounds.get(1).value(), scope));
    return new Source(
        plan,
        new Names(
            input.names().ranges().stream()
                .map(range -> new Names.Range(range.name(), null, columns))
                .toList(),
            columns));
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
          .withHint(
              "Compute it in a generated column, which a stream's WATERMARK can name. A plain query can also compute it in a subquery.");
    }
    return time;
  }
}
