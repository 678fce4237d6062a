package sluice.values.compile;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.Column;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Constants;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Overload;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

class ProgramsTest {
  private static final Environment ENVIRONMENT = new Environment.Fixed(Formats.CANONICAL, 0);
  private static final SqlType MONEY = SqlType.numeric(10, 2);
  private static final List<SqlType> TYPES =
      List.of(SqlType.INTEGER, MONEY, SqlType.TEXT, SqlType.DOUBLE);
  private static final Expr COUNT = new Expr.ColumnRef(0, SqlType.INTEGER);
  private static final Expr AMOUNT = new Expr.ColumnRef(1, MONEY);
  private static final Expr NAME = new Expr.ColumnRef(2, SqlType.TEXT);
  private static final Expr RATIO = new Expr.ColumnRef(3, SqlType.DOUBLE);

  private final Batch batch = batch();

  @Test
  void aFailingRowLeavesNoOutputAndTheLoopGoesOn() {
    Program.Result result =
        Programs.compile(
                Expr.TRUE,
                List.of(operator("+", AMOUNT, AMOUNT), operator("/", integer(6), COUNT), NAME))
            .run(batch, ENVIRONMENT);
    assertEquals(List.of(1), result.failures().stream().map(Failure::row).toList());
    assertEquals(SqlState.DIVISION_BY_ZERO, result.failures().get(0).error().state());
    assertEquals("21.00 null 6.50", show(SqlType.NUMERIC, result.output().column(0)));
    assertEquals("3 null -2", show(SqlType.INTEGER, result.output().column(1)));
    assertEquals("ann null é", show(SqlType.TEXT, result.output().column(2)));
  }

  @Test
  void plainColumnsAreShared() {
    Batch output =
        Programs.compile(Expr.TRUE, List.of(NAME, new Expr.Cast(COUNT, SqlType.BIGINT, false)))
            .run(batch, ENVIRONMENT)
            .output();
    assertSame(batch.column(2), output.column(0));
    assertSame(batch.column(0), output.column(1));
  }

  @Test
  void conditionsGuardWhatFollows() {
    Expr safe = operator(">", operator("/", integer(6), COUNT), integer(0));
    assertEquals(
        "t f null f",
        values(special(Expr.Form.AND, SqlType.BOOLEAN, operator("<>", COUNT, integer(0)), safe)));
    assertEquals(
        "t t null f",
        values(special(Expr.Form.OR, SqlType.BOOLEAN, operator("=", COUNT, integer(0)), safe)));
  }

  @Test
  void aFailingConstantFailsOnlyTheRowsThatReachIt() {
    Expr guarded =
        special(Expr.Form.COALESCE, SqlType.INTEGER, COUNT, operator("/", integer(1), integer(0)));
    Program.Result result = Programs.compile(Expr.TRUE, List.of(guarded)).run(batch, ENVIRONMENT);
    assertEquals(List.of(2), result.failures().stream().map(Failure::row).toList());
  }

  @Test
  void narrowNumericsHaveTheScalesOfPostgres() {
    Expr rate = new Expr.Constant(SqlType.NUMERIC, "0.075");
    assertEquals("0.78750 -0.00075 null 0.24375", values(operator("*", AMOUNT, rate)));
    assertEquals("10.425 -0.085 null 3.175", values(operator("-", AMOUNT, rate)));
    assertEquals("21.00 0.00 null -9.75", values(operator("*", AMOUNT, COUNT)));
    assertEquals("f t null f", values(operator("<=", AMOUNT, integer(0))));
    assertEquals(
        "t t null t",
        values(operator("<", AMOUNT, new Expr.Constant(SqlType.BIGINT, "999999999999999999"))));
    assertEquals("11 0 null 3", values(new Expr.Cast(AMOUNT, SqlType.INTEGER, true)));
    assertEquals(
        "10.5 0.0 null 3.3",
        values(new Expr.Cast(operator("+", AMOUNT, integer(0)), SqlType.numeric(30, 1), true)));
  }

  @Test
  void anyFollowsThreeValuedLogic() {
    Expr missing = new Expr.Constant(SqlType.INTEGER, null);
    assertEquals("t t null f", values(any("=", COUNT, List.of(integer(0), integer(2)))));
    assertEquals("t null null null", values(any("=", COUNT, List.of(missing, integer(2)))));
    assertEquals("f f f f", values(any("=", COUNT, List.of())));
    assertEquals("t f null f", values(any(">", COUNT, List.of(integer(1), COUNT))));
    assertEquals(
        "f f null t", values(any("=", NAME, List.of(new Expr.Constant(SqlType.TEXT, "é")))));
    assertEquals(
        "f t null t",
        values(
            any(
                "=",
                RATIO,
                List.of(
                    new Expr.Constant(SqlType.DOUBLE, "0"),
                    new Expr.Constant(SqlType.DOUBLE, "NaN")))));
  }

  @Test
  void extremesSkipNulls() {
    assertEquals(
        "bob bob bob é",
        values(
            special(
                Expr.Form.GREATEST, SqlType.TEXT, NAME, new Expr.Constant(SqlType.TEXT, "bob"))));
    assertEquals(
        "5 -0.01 5 3.25",
        values(
            special(
                Expr.Form.LEAST,
                SqlType.NUMERIC,
                AMOUNT,
                new Expr.Constant(SqlType.NUMERIC, "5"))));
    assertEquals(
        "f f t f",
        values(
            special(
                Expr.Form.NOT_DISTINCT,
                SqlType.BOOLEAN,
                RATIO,
                new Expr.Constant(SqlType.DOUBLE, null))));
  }

  @Test
  void hugeExpressionsCompile() {
    assertEquals(
        "t t null f",
        values(any("=", COUNT, IntStream.range(0, 5000).mapToObj(ProgramsTest::integer).toList())));
    List<Expr> tests =
        IntStream.range(0, 600).mapToObj(i -> operator("=", COUNT, integer(598 - i))).toList();
    assertEquals("t t null f", values(new Expr.Special(Expr.Form.OR, tests, SqlType.BOOLEAN)));
    List<Expr> branches = new ArrayList<>();
    tests.forEach(test -> branches.addAll(List.of(test, integer(branches.size() / 2))));
    branches.add(integer(-1));
    assertEquals(
        "596 598 -1 -1", values(new Expr.Special(Expr.Form.CASE, branches, SqlType.INTEGER)));
    List<Expr> columns =
        IntStream.range(0, 300).mapToObj(i -> operator("+", COUNT, integer(i))).toList();
    assertEquals(
        "301 299 null 296",
        show(
            SqlType.INTEGER,
            Programs.compile(Expr.TRUE, columns).run(batch, ENVIRONMENT).orThrow().column(299)));
  }

  @Test
  void anErrorThatIsNotTheRowsFaultStopsTheRun() {
    Environment cancelled =
        new Environment() {
          @Override
          public Formats formats() {
            return Formats.CANONICAL;
          }

          @Override
          public long now() {
            return 0;
          }

          @Override
          public Object parameter(int slot) {
            throw new SqlException(SqlState.QUERY_CANCELED, "cancelled");
          }
        };
    Program program =
        Programs.compile(operator("=", COUNT, new Expr.Parameter(0, SqlType.INTEGER)), List.of());
    assertEquals(
        SqlState.QUERY_CANCELED,
        assertThrows(SqlException.class, () -> program.run(batch, cancelled)).state());
  }

  @Test
  void numbersAndTextComparisonsMakeNoObjectPerRow() {
    Batch large = batch.gather(new int[Batch.ROWS], Batch.ROWS);
    Expr condition =
        special(
            Expr.Form.AND,
            SqlType.BOOLEAN,
            operator("~~", NAME, new Expr.Constant(SqlType.TEXT, "a%n")),
            operator("<", NAME, new Expr.Constant(SqlType.TEXT, "b")),
            any("=", COUNT, List.of(integer(2))),
            operator(">", operator("*", RATIO, AMOUNT), COUNT),
            operator("<=", operator("+", AMOUNT, COUNT), integer(0)));
    Program program = Programs.compile(condition, List.of());
    program.run(large, ENVIRONMENT);
    ThreadMXBean memory = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = memory.getCurrentThreadAllocatedBytes();
    assertTrue(program.run(large, ENVIRONMENT).passed().isEmpty());
    // The selection takes four bytes a row, and the smallest object sixteen.
    assertTrue(memory.getCurrentThreadAllocatedBytes() - before < Batch.ROWS * 8);
  }

  @Test
  void evaluatesWithoutARow() {
    assertEquals(42L, Programs.evaluate(operator("*", integer(6), integer(7)), ENVIRONMENT));
    assertEquals(
        new BigDecimal("7.00"),
        Programs.evaluate(new Expr.Cast(integer(7), MONEY, false), ENVIRONMENT));
  }

  private String values(Expr expression) {
    return show(
        expression.type(),
        Programs.compile(Expr.TRUE, List.of(expression))
            .run(batch, ENVIRONMENT)
            .orThrow()
            .column(0));
  }

  private static String show(SqlType type, Column column) {
    return IntStream.range(0, column.size())
        .mapToObj(row -> String.valueOf(Constants.of(type, Values.get(type, column, row)).text()))
        .collect(Collectors.joining(" "));
  }

  private static Expr integer(int value) {
    return Constants.of(SqlType.INTEGER, (long) value);
  }

  private static Expr special(Expr.Form form, SqlType type, Expr... operands) {
    return new Expr.Special(form, List.of(operands), type);
  }

  private static Expr any(String symbol, Expr value, List<Expr> elements) {
    String signature = Functions.operator(symbol, List.of(value.type(), value.type())).signature();
    return new Expr.Quantified(
        signature,
        false,
        value,
        new Expr.Special(Expr.Form.ARRAY, elements, SqlType.arrayOf(value.type())));
  }

  private static Expr operator(String symbol, Expr... operands) {
    Overload overload = Functions.operator(symbol, Exprs.types(List.of(operands)));
    List<Expr> cast = new ArrayList<>();
    for (Expr operand : operands) {
      SqlType wanted = overload.parameters().get(cast.size());
      cast.add(operand.type().equals(wanted) ? operand : new Expr.Cast(operand, wanted, false));
    }
    return new Expr.Call(overload.signature(), cast, overload.result());
  }

  private static Batch batch() {
    BatchBuilder rows = new BatchBuilder(TYPES);
    rows.addRow(2L, new BigDecimal("10.50"), "ann", 1.5);
    rows.addRow(0L, new BigDecimal("-0.01"), "bob", -0.0);
    rows.addRow(null, null, null, null);
    rows.addRow(-3L, new BigDecimal("3.25"), "é", Double.NaN);
    return rows.build();
  }
}
