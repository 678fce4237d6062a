package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.PROGRAM_LIMIT_EXCEEDED;
import static sluice.values.error.SqlState.UNDEFINED_COLUMN;
import static sluice.values.error.SqlState.UNDEFINED_FUNCTION;
import static sluice.values.error.SqlState.WRONG_OBJECT_TYPE;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.Aggregates;
import sluice.engine.plugin.LoadedFunction;
import sluice.parser.syntax.Term;
import sluice.parser.syntax.TypeName;
import sluice.values.Lists;
import sluice.values.function.Coercions;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Overload;
import sluice.values.type.Field;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Binds calls of functions, and of the constructs that are written like them. */
final class CallBinder {
  private static final Set<String> FUNCTION_SCHEMAS = Set.of("pg_catalog", "information_schema");
  private static final List<String> INTERVAL_PARTS =
      List.of("years", "months", "weeks", "days", "hours", "mins", "secs");

  /** The functions that take a whole row, and the function that makes it a JSON object for each. */
  private static final Map<String, String> ROW_BUILDERS =
      Map.of(
          "to_json",
          "_row_to_json",
          "row_to_json",
          "_row_to_json",
          "json_agg",
          "_row_to_json",
          "to_jsonb",
          "jsonb_build_object",
          "jsonb_agg",
          "jsonb_build_object",
          "count",
          "jsonb_build_object");

  private final Scope scope;
  private final ExpressionBinder expressions;
  private final Conversions conversions;

  CallBinder(Scope scope) {
    this.scope = scope;
    expressions = scope.expressions();
    conversions = scope.conversions();
  }

  Expr call(Term.Call call, int position) {
    Expr value = firstColumn(call, position);
    if (scope.deferred().item(value) instanceof Deferred.Expanded set && set.columns().size() > 1) {
      throw Query.recordAsValue(position);
    }
    return value;
  }

  /** The call's value, or the first column of a set-returning function that has several. */
  Expr firstColumn(Term.Call call, int position) {
    LoadedFunction own = scope.binding().function(call.function());
    if (own != null) {
      return JavaCalls.bind(own, call, scope, position);
    }
    String name = call.name();
    String schema = Binding.mention(call.function()).schema();
    if (schema != null && !FUNCTION_SCHEMAS.contains(schema)) {
      throw error(UNDEFINED_FUNCTION, position, "function %s.%s does not exist", schema, name)
          .withHint("The built-in functions are in pg_catalog.");
    }
    if (call.withinGroup() || AggregateBinder.ORDERED_SETS.contains(name)) {
      return new AggregateBinder(scope).withinGroup(call, position);
    }
    if (Aggregates.isAggregate(name) || Aggregates.isWindowFunction(name)) {
      return new AggregateBinder(scope).bind(call, position);
    }
    List<Operand> arguments = arguments(call);
    Expr value = construct(name, arguments, position);
    String surplus =
        call.over() != null
            ? "OVER"
            : call.star()
                ? name + "(*)"
                : call.distinct()
                    ? "DISTINCT"
                    : call.filter() != null ? "FILTER" : call.order().isEmpty() ? null : "ORDER BY";
    if (surplus != null) {
      throw error(
          WRONG_OBJECT_TYPE,
          position,
          "%s specified, but %s is not an aggregate function",
          surplus,
          name);
    }
    return value;
  }

  List<Operand> arguments(Term.Call call) {
    if (call.name().equals("make_interval")) {
      return intervalParts(call.arguments());
    }
    String builder = ROW_BUILDERS.get(call.name());
    List<Names.Entry> row =
        builder != null && call.arguments().size() == 1 ? row(call.arguments().get(0)) : null;
    if (builder == null || row == null) {
      return expressions.operands(call.arguments());
    }
    int position = position(call.arguments().get(0));
    List<Operand> pairs =
        row.stream()
            .flatMap(column -> Stream.of(Literals.text(column.name()), column.value()))
            .map(value -> new Operand(value, position))
            .toList();
    Expr object = function(builder, pairs, position);
    if (call.arguments().get(0) instanceof SqlIdentifier name
        && new ColumnLookup(scope).mayBePadded(name)) {
      // An outer join pads a missing row with NULLs, and such a row is itself NULL.
      object =
          Forms.choice(
              Exprs.and(row.stream().map(column -> Forms.isNull(column.value())).toList()),
              Conversions.nullOf(object.type()),
              object);
    }
    List<Operand> whole = List.of(new Operand(object, position));
    return call.name().equals("json_agg")
        ? List.of(new Operand(function("_whole_row", whole, position), position))
        : whole;
  }

  private @Nullable List<Names.Entry> row(SqlNode node) {
    if (syntax(node) instanceof Term.Row row) {
      return IntStream.range(0, row.elements().size())
          .mapToObj(
              i -> new Names.Entry("f" + (i + 1), expressions.value(row.elements().get(i)), false))
          .toList();
    }
    return node instanceof SqlIdentifier name ? new ColumnLookup(scope).wholeRow(name) : null;
  }

  /** The one function whose arguments are commonly named. */
  private List<Operand> intervalParts(List<SqlNode> arguments) {
    Operand zero = new Operand(Literals.integer(0), 0);
    List<Operand> parts =
        new ArrayList<>(
            Collections.nCopies(Math.max(INTERVAL_PARTS.size(), arguments.size()), zero));
    for (int i = 0; i < arguments.size(); i++) {
      if (syntax(arguments.get(i)) instanceof Term.NamedArgument named) {
        int index = INTERVAL_PARTS.indexOf(named.name());
        if (index < 0 || !parts.set(index, expressions.operand(named.value())).equals(zero)) {
          throw error(
                  UNDEFINED_FUNCTION,
                  arguments.get(i),
                  "make_interval has no further argument \"%s\"",
                  named.name())
              .withHint("Its arguments are " + String.join(", ", INTERVAL_PARTS) + ".");
        }
      } else {
        parts.set(i, expressions.operand(arguments.get(i)));
      }
    }
    return parts;
  }

  private Expr construct(String name, List<Operand> arguments, int position) {
    int count = arguments.size();
    if (count > 0 && (name.equals("coalesce") || name.equals("greatest") || name.equals("least"))) {
      Expr.Form form = Expr.Form.valueOf(name.toUpperCase(Locale.ROOT));
      List<Expr> operands = conversions.toCommonType(arguments, form.name());
      Expr value = new Expr.Special(form, operands, operands.get(0).type());
      return form == Expr.Form.COALESCE
          ? expressions.withoutSets(value, form.name(), position)
          : conversions.comparable(new Operand(value, position), "ordering");
    }
    if (count > 0 && name.equals("grouping")) {
      if (count >= Integer.SIZE) {
        throw error(
            PROGRAM_LIMIT_EXCEEDED,
            position,
            "GROUPING must have fewer than %d arguments",
            Integer.SIZE);
      }
      return new AggregateBinder(scope).grouping(arguments, position);
    }
    if (count == 2 && name.equals("nullif")) {
      Expr equal =
          expressions.operator(
              "=", List.of(expressions.once(arguments.get(0)), arguments.get(1)), position);
      Expr compared = equal.operands().get(0);
      Expr value =
          compared.type().kind() == Kind.VARCHAR
              ? new Expr.Cast(compared, SqlType.TEXT, false)
              : compared;
      scope.binding().repeat(new Operand(value, position));
      return Forms.choice(equal, Conversions.nullOf(value.type()), value);
    }
    if (count == 1 && name.equals("pg_typeof") && arguments.get(0).isUnknown()) {
      Expr value = arguments.get(0).value();
      Expr type = new Expr.Constant(SqlType.of(Kind.REGTYPE), Integer.toString(value.type().oid()));
      // The argument stays, since an aggregate in it makes the query a grouped one.
      return value.type().kind() == Kind.UNKNOWN
          ? type
          : Forms.choice(Forms.isNull(value), type, type);
    }
    if (count == 1
        && (name.equals("to_json") || name.equals("row_to_json"))
        && arguments.get(0).type().kind() == Kind.JSON) {
      return arguments.get(0).value();
    }
    Kind kind = count == 1 ? Types.byName(name) : null;
    if (kind != null
        && kind.catalogName().equals(name)
        && Conversions.allows(arguments.get(0), SqlType.of(kind), Coercions.Context.EXPLICIT)) {
      return conversions.cast(arguments.get(0), SqlType.of(kind), position);
    }
    return function(name, arguments, position);
  }

  Expr function(String name, List<Operand> arguments, int position) {
    Overload overload =
        Errors.at(position, () -> Functions.function(name, Operand.types(arguments)));
    Expr.Call call =
        new Expr.Call(
            overload.signature(),
            conversions.to(arguments, overload.parameters()),
            overload.result());
    if (overload.setColumns().isEmpty()) {
      return call;
    }
    scope.clause().require(Clause.Allowed.SETS, position);
    return scope.deferred().add(new Deferred.Expanded(call, overload.setColumns(), 0));
  }

  Expr sessionValue(Term.SessionValue value, int position) {
    String name =
        switch (value.name()) {
          case "current_timestamp" -> "now";
          case "current_catalog" -> "current_database";
          case "user", "current_role" -> "current_user";
          case "current_time" ->
              throw unsupported(
                  position, "type time with time zone", "Use localtime or current_timestamp.");
          default -> value.name();
        };
    Expr call = function(name, List.of(), position);
    if (value.precision() < 0) {
      return call;
    }
    SqlType type =
        TypeNames.resolve(
            new TypeName(
                call.type().kind().catalogName(),
                List.of(value.precision()),
                List.of(),
                false,
                position));
    return new Expr.Cast(call, type, true);
  }

  /** One column of a set-returning function, called here or in the select list of a subquery. */
  Expr member(Term.Member member, int position) {
    if (member.operand() instanceof SqlIdentifier name && !name.isStar()) {
      ColumnLookup lookup = new ColumnLookup(scope);
      int last = name.names.size() - 1;
      Expr part =
          lookup.find(name.setName(last, Query.memberName(name.names.get(last), member.name())));
      if (part != null) {
        return part;
      }
      if (lookup.wholeRow(name) != null) {
        return lookup.column(
            new SqlIdentifier(
                Lists.concat(name.names, List.of(member.name())), name.getParserPosition()));
      }
    }
    Expr value =
        syntax(member.operand()) instanceof Term.Call call
            ? firstColumn(call, position)
            : expressions.value(member.operand());
    if (scope.deferred().item(value) instanceof Deferred.Expanded set && set.columns().size() > 1) {
      int column = Field.names(set.columns()).indexOf(member.name());
      if (column < 0) {
        throw error(
            UNDEFINED_COLUMN,
            position,
            "could not identify column \"%s\" in record data type",
            member.name());
      }
      return scope.deferred().add(new Deferred.Expanded(set.function(), set.columns(), column));
    }
    throw error(
        WRONG_OBJECT_TYPE,
        position,
        "column notation .%s applied to type %s, which is not a composite type",
        member.name(),
        value.type());
  }
}
