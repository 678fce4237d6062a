package sluice.benchmarks.loops;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import sluice.benchmarks.measure.Orders;
import sluice.benchmarks.run.Measure;
import sluice.connectors.CopyOptions;
import sluice.connectors.decode.Decoder;
import sluice.connectors.decode.Destination;
import sluice.values.bytes.ByteWriter;
import sluice.values.codec.BatchCodec;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.hash.GroupTable;
import sluice.values.plan.Expr;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Overload;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** The loops that every row passes through, over one batch of orders. An operation is a row. */
@State(Scope.Thread)
@OperationsPerInvocation(Batch.ROWS)
public class InnerLoops {
  private static final SqlType MONEY = SqlType.numeric(10, 2);
  private static final List<Field> FIELDS =
      List.of(
          new Field("id", SqlType.BIGINT),
          new Field("customer", SqlType.TEXT),
          new Field("amount", MONEY),
          new Field("ts", SqlType.TIMESTAMP));
  private static final CopyOptions CSV = CopyOptions.forInput(Map.of("format", "csv"), FIELDS);
  private static final Environment ENVIRONMENT = new Environment.Fixed(Formats.CANONICAL, 0);

  private final byte[] text =
      LongStream.range(0, Batch.ROWS)
          .mapToObj(Orders.lines(10_000))
          .collect(Collectors.joining("\n", "", "\n"))
          .getBytes(StandardCharsets.UTF_8);
  private final Batch orders = Batch.concat(decodeCsv());
  private final ByteWriter noTail = new ByteWriter();
  private final Program filter = compileFilter();
  private final GroupTable byNumber = new GroupTable(List.of(SqlType.BIGINT));
  private final GroupTable byText = new GroupTable(List.of(SqlType.TEXT));
  private final int[] groups = new int[Batch.ROWS];

  public InnerLoops() {
    Measure.check("rows decoded", Batch.ROWS, orders.size());
  }

  @Benchmark
  public final List<Batch> decodeCsv() {
    Gathered rows = new Gathered(new ArrayList<>());
    Decoder decoder = new Decoder(CSV, Formats.CANONICAL, rows);
    decoder.feed(text, 0, text.length);
    decoder.finish();
    return rows.batches();
  }

  @Benchmark
  public byte[] encodeBatch() {
    return BatchCodec.encode(0, orders, noTail);
  }

  @Benchmark
  public Program.Result fusedFilter() {
    return filter.run(orders, ENVIRONMENT);
  }

  @Benchmark
  public int[] groupBigint() {
    byNumber.assign(orders.project(0, 1), 0, Batch.ROWS, groups);
    return groups;
  }

  @Benchmark
  public int[] groupText() {
    byText.assign(orders.project(1, 2), 0, Batch.ROWS, groups);
    return groups;
  }

  /** {@code SELECT id, amount + amount WHERE amount > 250}, which half of the rows pass. */
  private static Program compileFilter() {
    Expr amount = new Expr.ColumnRef(2, MONEY);
    return Programs.compile(
        operator(">", amount, new Expr.Constant(MONEY, "250.00")),
        List.of(new Expr.ColumnRef(0, SqlType.BIGINT), operator("+", amount, amount)));
  }

  private static Expr operator(String symbol, Expr left, Expr right) {
    Overload overload = Functions.operator(symbol, List.of(left.type(), right.type()));
    return new Expr.Call(overload.signature(), List.of(left, right), overload.result());
  }

  private record Gathered(List<Batch> batches) implements Destination {
    @Override
    public String name() {
      return "orders";
    }

    @Override
    public List<Field> fields() {
      return FIELDS;
    }

    @Override
    public void appendDefault(int column, ColumnBuilder into) {
      into.appendNull();
    }

    @Override
    public List<Failure> store(Batch rows) {
      batches.add(rows);
      return List.of();
    }

    @Override
    public boolean divertsMalformed() {
      return false;
    }

    @Override
    public void divert(long line, byte[] raw, SqlException error) {
      throw error;
    }
  }
}
