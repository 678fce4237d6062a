package sluice.engine.aggregate;

import java.util.function.Supplier;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BytesColumn;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.RowCodec;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Kind;

/** The folds of the aggregates that hold on to their rows. */
final class Folds {
  private Folds() {}

  /** The fold of a function whose result holds every value, given its first argument. */
  static Fold collecting(AggregateFunction function, Expr argument) {
    return switch (function) {
      case STRING_AGG -> Folds::string;
      case ARRAY_AGG -> Folds::array;
      case JSON_AGG ->
          JsonFolds.array(
              argument.type().kind() == Kind.ARRAY || Exprs.calls(argument, "_whole_row"));
      case JSONB_AGG -> JsonFolds.array(false);
      case JSON_OBJECT_AGG -> JsonFolds::jsonObject;
      case JSONB_OBJECT_AGG -> JsonFolds::jsonbObject;
      default -> throw new IllegalArgumentException(function + " does not collect");
    };
  }

  /** Passes the rows through a new accumulator. */
  static Fold through(Supplier<Accumulator> accumulators) {
    return (arguments, into) -> {
      Accumulator accumulator = accumulators.get();
      accumulator.grow(1);
      accumulator.add(arguments, new int[arguments.size()], 0, arguments.size());
      accumulator.result(0, into);
    };
  }

  private static void string(Batch arguments, ColumnBuilder into) {
    BytesColumn values = (BytesColumn) arguments.column(0);
    BytesColumn delimiters = (BytesColumn) arguments.column(1);
    BytesColumn.Builder result = (BytesColumn.Builder) into;
    ByteWriter out = result.open();
    for (int row = 0; row < arguments.size(); row++) {
      if (row > 0) {
        out.write(delimiters.data(), delimiters.start(row), delimiters.end(row));
      }
      out.write(values.data(), values.start(row), values.end(row));
    }
    result.close();
  }

  private static void array(Batch arguments, ColumnBuilder into) {
    BytesColumn.Builder result = (BytesColumn.Builder) into;
    ByteWriter out = result.open().writeVarLong(arguments.size());
    for (int row = 0; row < arguments.size(); row++) {
      RowCodec.writeValue(arguments.column(0), row, out);
    }
    result.close();
  }
}
