package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.api.mapping.MappingException;
import sluice.api.runtime.FunctionType;
import sluice.engine.plugin.Layouts;
import sluice.engine.plugin.LoadedFunction;
import sluice.parser.syntax.QueryPart;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Field;

/**
 * Binds a call of a process function in {@code FROM}, and checks its Java types against the
 * columns.
 */
final class ProcessBinder {
  private final Scope outer;
  private final QueryPart.Process call;
  private final int position;
  private final LoadedFunction function;
  private final FunctionType type;

  ProcessBinder(Scope outer, QueryPart.Process call, int position) {
    this.outer = outer;
    this.call = call;
    this.position = position;
    LoadedFunction found = outer.binding().function(call.function());
    FunctionType process = found == null ? null : found.process();
    if (found == null || process == null) {
      throw error(
              found == null ? SqlState.UNDEFINED_FUNCTION : SqlState.WRONG_OBJECT_TYPE,
              position,
              "function \"%s\" %s",
              Binding.mention(call.function()),
              found == null ? "does not exist" : "is a scalar function, and takes no table")
          .withHint(
              "A table is taken by TUMBLE, HOP, CUMULATE, SESSION, and the process functions of CREATE FUNCTION.");
    }
    function = found;
    type = process;
  }

  Source bind(@Nullable String alias) {
    if (call.arguments().size() != type.inputs().size()) {
      throw misuse("takes " + (type.inputs().size() == 1 ? "one table" : "two tables"));
    }
    List<Plan.Argument> arguments = call.arguments().stream().map(this::argument).toList();
    try {
      for (int i = 0; i < arguments.size(); i++) {
        Plan.Argument argument = arguments.get(i);
        Layouts.input(type.inputs().get(i), argument.rows().fields(), argument.columns());
        Layouts.key(type.key(), Exprs.types(argument.keys()));
      }
      List<Field> fields =
          Layouts.output(
              type.output(), type, arguments.stream().map(Plan.Argument::fields).toList());
      String label = alias == null ? function.definition().name().name() : alias;
      return new Source(
          new Plan.Process(function.definition(), label, arguments, fields),
          Names.of(new Names.Range(label, null, Names.entries(fields, i -> false))));
    } catch (MappingException misfit) {
      throw function.misfit(misfit).at(position);
    }
  }

  private Plan.Argument argument(QueryPart.TableArgument written) {
    Source source = new FromBinder(outer).bind(written.input());
    Scope scope = outer.inner(source.names(), Clause.CONSTANT);
    List<Expr> keys =
        written.keys().stream()
            .flatMap(key -> new Predicates(scope).row(key).stream())
            .map(key -> scope.conversions().comparable(key, "equality"))
            .toList();
    Plan rows = source.plan();
    int width = rows.width();
    if (type.sort().takesWindows()) {
      if (!(rows instanceof Plan.Window window)) {
        throw misuse("takes windows");
      }
      width = window.input().width();
      if (window.spec().shape() == WindowSpec.Shape.SESSION) {
        // Sessions are those of each key, wherever the key is written.
        keys = keys.isEmpty() && type.key() != null ? window.partition() : keys;
        if (window.partition().isEmpty()
            && keys.stream().allMatch(key -> Exprs.within(key, 0, window.input().width()))) {
          rows = new Plan.Window(window.input(), window.time(), window.spec(), keys);
        }
      }
    }
    if (keys.isEmpty() != (type.key() == null)) {
      throw misuse(keys.isEmpty() ? "needs PARTITION BY" : "takes no PARTITION BY");
    }
    int own = width;
    return new Plan.Argument(
        rows,
        Names.visible(source.names().columns()).stream()
            .map(column -> ((Expr.ColumnRef) column.value()).index())
            .filter(column -> column < own)
            .toList(),
        keys);
  }

  private SqlException misuse(String rule) {
    String table =
        (type.sort().takesWindows() ? "TABLE TUMBLE(stream, time, size)" : "TABLE stream")
            + (type.key() == null ? "" : " PARTITION BY key");
    return error(
            SqlState.UNDEFINED_FUNCTION,
            position,
            "%s is a %s, and %s",
            function.definition().describe(),
            type.sort().base().getSimpleName(),
            rule)
        .withHint(
            "Write %s(%s)."
                .formatted(
                    function.definition().name(),
                    String.join(", ", Collections.nCopies(type.inputs().size(), table))));
  }
}
