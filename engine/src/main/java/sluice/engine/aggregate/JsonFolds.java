package sluice.engine.aggregate;

import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.json.Json;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Overload;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** The aggregates that make JSON. They take each argument as JSON already, and join the texts. */
final class JsonFolds {

  private JsonFolds() {}

  /** The call's arguments, each turned into the type of its result. */
  static List<Expr> arguments(AggregateCall call) {
    String conversion = call.type().kind() == Kind.JSONB ? "to_jsonb" : "to_json";
    return call.arguments().stream().map(argument -> convert(conversion, argument)).toList();
  }

  /** If {@code breaksLines}, each element but the first and the NULLs starts a line. */
  static Fold array(boolean breaksLines) {
    return (arguments, into) -> {
      StringBuilder array = new StringBuilder("[");
      for (int row = 0; row < arguments.size(); row++) {
        if (row > 0) {
          array.append(breaksLines && !arguments.column(0).isNull(row) ? ", \n " : ", ");
        }
        array.append(value(arguments, 0, row));
      }
      Values.append(SqlType.JSON, into, array.append(']').toString());
    };
  }

  static void jsonObject(Batch arguments, ColumnBuilder into) {
    StringJoiner object = new StringJoiner(", ", "{ ", " }");
    for (int row = 0; row < arguments.size(); row++) {
      object.add(key(arguments, row) + " : " + value(arguments, 1, row));
    }
    Values.append(SqlType.JSON, into, object.toString());
  }

  static void jsonbObject(Batch arguments, ColumnBuilder into) {
    Map<String, Object> members = Json.newObject();
    for (int row = 0; row < arguments.size(); row++) {
      members.put((String) Json.parse(key(arguments, row)), Json.parse(value(arguments, 1, row)));
    }
    Values.append(SqlType.JSONB, into, Json.print(members));
  }

  private static Expr convert(String function, Expr value) {
    Overload overload = Functions.function(function, List.of(value.type()));
    SqlType parameter = overload.parameters().get(0);
    Expr argument = parameter.equals(value.type()) ? value : new Expr.Cast(value, parameter, false);
    return new Expr.Call(overload.signature(), List.of(argument), overload.result());
  }

  private static String value(Batch arguments, int column, int row) {
    return String.valueOf(Values.get(SqlType.JSON, arguments.column(column), row));
  }

  private static String key(Batch arguments, int row) {
    if (arguments.column(0).isNull(row)) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "field name must not be null");
    }
    String key = value(arguments, 0, row);
    if (key.startsWith("[") || key.startsWith("{")) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "key value must be scalar, not array, composite, or json");
    }
    return key.startsWith("\"") ? key : '"' + key + '"';
  }
}
