package sluice.engine.aggregate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.format.TextFormat;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

class AggregationTest {
  private static final SqlType MONEY = SqlType.numeric(10, 2);

  /** One call over a column of values. */
  private record Subject(Aggregation aggregation, SqlType result, Batch inputs) {
    static Subject of(String function, boolean distinct, SqlType type, List<?> values) {
      List<Expr> arguments = new ArrayList<>(List.of(new Expr.ColumnRef(0, type)));
      if (function.equals("string_agg")) {
        arguments.add(new Expr.Constant(SqlType.TEXT, ","));
      }
      SqlType result = Aggregates.resolve(function, Exprs.types(arguments)).result();
      Aggregation aggregation =
          new Aggregation(
              List.of(),
              List.of(
                  new AggregateCall(function, arguments, distinct, Expr.TRUE, List.of(), result)));
      BatchBuilder rows = new BatchBuilder(List.of(type));
      values.forEach(value -> rows.addRow(new Object[] {value}));
      return new Subject(
          aggregation,
          result,
          Programs.compile(Expr.TRUE, aggregation.inputs())
              .run(rows.build(), new Environment.Fixed(Formats.CANONICAL, 0))
              .orThrow());
    }

    Accumulator over(boolean retractable, int from, int to) {
      Accumulator accumulator = aggregation.accumulators(retractable)[0];
      accumulator.grow(1);
      accumulator.add(inputs, new int[to], from, to);
      return accumulator;
    }

    String text(Accumulator accumulator) {
      ColumnBuilder column = ColumnBuilder.of(result, 1);
      accumulator.result(0, column);
      Object value = Values.get(result, column.build(), 0);
      return value == null ? "NULL" : TextFormat.format(result, value, Formats.CANONICAL);
    }
  }

  private static byte[] stored(Accumulator accumulator) {
    ByteWriter out = new ByteWriter();
    accumulator.write(0, out);
    return out.toArray();
  }

  private static List<Object> parse(SqlType type, String values) {
    return Stream.of(values.split(","))
        .map(text -> text.equals("NULL") ? null : TextFormat.parse(type, text, Formats.CANONICAL))
        .toList();
  }

  private static String result(String function, SqlType type, String values) {
    Subject subject = Subject.of(function, false, type, parse(type, values));
    return subject.text(subject.over(false, 0, subject.inputs.size()));
  }

  @Test
  void resultsHaveTheScalesOfPostgres() {
    assertEquals("2.3333333333333333", result("avg", SqlType.INTEGER, "1,2,4,NULL"));
    assertEquals("1.00000000000000000000", result("avg", SqlType.INTEGER, "1"));
    assertEquals("1.5275252316519467", result("stddev", SqlType.INTEGER, "1,2,4"));
    assertEquals("1.5555555555555556", result("var_pop", SqlType.INTEGER, "1,2,4"));
    assertEquals("3.50", result("sum", MONEY, "1.25,2.25"));
    assertEquals(
        "18446744073709551614",
        result("sum", SqlType.BIGINT, "9223372036854775807,9223372036854775807"));
    assertEquals("0.6000000000000001", result("sum", SqlType.DOUBLE, "0.1,0.2,0.3"));
    assertEquals("15 days 12:00:00", result("avg", SqlType.INTERVAL, "1 mon,1 day"));
    assertEquals("f", result("every", SqlType.BOOLEAN, "t,f"));
  }

  @Test
  void overflowIsRaisedByTheResult() {
    assertEquals(
        SqlState.NUMERIC_VALUE_OUT_OF_RANGE,
        assertThrows(SqlException.class, () -> result("sum", SqlType.DOUBLE, "1e308,1e308"))
            .state());
  }

  @Test
  void everyAggregateSurvivesStorageMergingAndRetraction() {
    Random random = new Random(3);
    String numbers = "count sum avg min max stddev var_pop";
    check(random, numbers + " array_agg json_agg", SqlType.INTEGER, "1,-5,7,2147483647,NULL");
    check(random, numbers, SqlType.BIGINT, "0,-9223372036854775808,9223372036854775807,NULL");
    check(random, numbers, MONEY, "1.25,-0.01,99999999.99,NULL");
    check(random, numbers, SqlType.NUMERIC, "1.0,2.000,-3,1e30,0.00000001,NULL");
    check(random, numbers, SqlType.DOUBLE, "0.1,1e100,-0,3,NaN,Infinity,-Infinity,NULL");
    check(random, "sum avg min max", SqlType.INTERVAL, "1 mon,-3 days,01:00:00,NULL");
    check(random, "bool_and bool_or", SqlType.BOOLEAN, "t,f,NULL");
    check(
        random,
        "count min max string_agg array_agg jsonb_agg",
        SqlType.TEXT,
        "a,b,,long enough,NULL");
  }

  @Test
  void aRetractedValueTakesItsScaleWithIt() {
    for (String function : List.of("sum", "min", "max")) {
      Subject subject =
          Subject.of(function, false, SqlType.NUMERIC, parse(SqlType.NUMERIC, "1.000,1.0"));
      Accumulator accumulator = subject.over(true, 0, 2);
      accumulator.remove(subject.inputs, 0, 0);
      assertEquals("1.0", subject.text(accumulator));
    }
  }

  private static void check(Random random, String functions, SqlType type, String choices) {
    List<Object> pool = parse(type, choices);
    for (String function : functions.split(" ")) {
      for (int round = 0; round < 30; round++) {
        int size = random.nextInt(9);
        List<Object> values =
            Stream.generate(() -> pool.get(random.nextInt(pool.size()))).limit(size).toList();
        Subject subject = Subject.of(function, round % 3 == 0, type, values);
        int cut = random.nextInt(size + 1);
        String label = function + values + " cut at " + cut;
        checkStorage(subject, false, cut, label);
        checkStorage(subject, true, cut, label);
        Accumulator merged = subject.over(true, 0, cut);
        merged.merge(0, subject.over(true, cut, size), 0);
        assertArrayEquals(stored(subject.over(true, 0, size)), stored(merged), label);
        IntStream.range(0, cut).forEach(row -> merged.remove(subject.inputs, row, 0));
        assertEquals(subject.text(subject.over(true, cut, size)), subject.text(merged), label);
        IntStream.range(cut, size).forEach(row -> merged.remove(subject.inputs, row, 0));
        assertArrayEquals(stored(subject.over(true, 0, 0)), stored(merged), label);
        if (type.kind() != Kind.DOUBLE) {
          Accumulator plain = subject.over(false, 0, cut);
          plain.merge(0, subject.over(false, cut, size), 0);
          assertEquals(subject.text(subject.over(true, 0, size)), subject.text(plain), label);
        }
      }
    }
  }

  private static void checkStorage(Subject subject, boolean retractable, int cut, String label) {
    Accumulator restored = subject.over(retractable, 0, 0);
    ByteReader in = new ByteReader(stored(subject.over(retractable, 0, cut)));
    restored.read(0, in);
    assertEquals(0, in.remaining(), label);
    IntStream.range(cut, subject.inputs.size())
        .forEach(row -> restored.add(subject.inputs, row, 0));
    assertEquals(
        subject.text(subject.over(retractable, 0, subject.inputs.size())),
        subject.text(restored),
        label);
  }
}
