package sluice.engine.plain;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.column.Values;
import sluice.values.expression.Environment;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Overload;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** Tables of bigints in memory, which count what is read of them. */
final class Tables implements Snapshot {
  private final List<List<Batch>> tables = new ArrayList<>();
  int opened;
  int closed;
  int batchesRead;

  static Expr column(int index) {
    return new Expr.ColumnRef(index, SqlType.BIGINT);
  }

  static Expr number(long value) {
    return new Expr.Constant(SqlType.BIGINT, Long.toString(value));
  }

  static Expr operator(String symbol, Expr left, Expr right) {
    Overload overload = Functions.operator(symbol, List.of(left.type(), right.type()));
    return new Expr.Call(overload.signature(), List.of(left, right), overload.result());
  }

  /** A table of two columns. */
  Plan add(List<List<Long>> rows, int batchRows) {
    List<Field> fields = List.of(new Field("a", SqlType.BIGINT), new Field("b", SqlType.BIGINT));
    BatchBuilder builder = new BatchBuilder(Field.types(fields));
    List<Batch> batches = new ArrayList<>();
    for (List<Long> row : rows) {
      builder.addRow(row.toArray());
      if (builder.size() == batchRows) {
        batches.add(builder.build());
      }
    }
    batches.add(builder.build());
    tables.add(batches);
    return new Plan.Scan(tables.size() - 1, "t", List.of(0, 1), fields, List.of());
  }

  /** The rows {@code (i, i % modulus)}. */
  Plan series(int size, int modulus) {
    return add(LongStream.range(0, size).mapToObj(i -> List.of(i, i % modulus)).toList(), 100);
  }

  @Override
  public BatchSource scan(Plan.Scan scan, Environment environment) {
    opened++;
    BatchSource rows = BatchSource.of(tables.get((int) scan.relation()));
    return new BatchSource() {
      @Override
      public Batch next() {
        batchesRead++;
        return rows.next();
      }

      @Override
      public void close() {
        closed++;
      }
    };
  }

  List<List<Object>> run(Plan plan) {
    return run(plan, 1 << 26);
  }

  List<List<Object>> run(Plan plan, long memoryBytes) {
    List<SqlType> types = Field.types(plan.fields());
    List<List<Object>> rows = new ArrayList<>();
    try (BatchSource source =
        Selects.open(plan, this, new Environment.Fixed(Formats.CANONICAL, 0), memoryBytes)) {
      for (Batch batch = source.next(); batch != null; batch = source.next()) {
        for (int row = 0; row < batch.size(); row++) {
          List<Object> values = new ArrayList<>();
          for (int c = 0; c < types.size(); c++) {
            values.add(Values.get(types.get(c), batch.column(c), row));
          }
          rows.add(values);
        }
      }
    } finally {
      assertEquals(opened, closed, "every scan is closed once");
    }
    return rows;
  }
}
