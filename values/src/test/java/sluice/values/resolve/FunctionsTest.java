package sluice.values.resolve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;
import sluice.values.function.Coercions;
import sluice.values.function.Memo;
import sluice.values.function.number.NumericPowers;
import sluice.values.function.pattern.RegexFunctions;
import sluice.values.function.text.StringEditing;
import sluice.values.plan.Expr;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

class FunctionsTest {
  private static final Environment ENVIRONMENT = new Environment.Fixed(Formats.CANONICAL, 0);
  private static final SqlType MONEY = SqlType.numeric(10, 2);

  @Test
  void operandsThatNeedNoCastKeepTheirTypes() {
    assertEquals(
        List.of(SqlType.INTEGER, SqlType.BIGINT),
        Functions.operator("<", List.of(SqlType.INTEGER, SqlType.BIGINT)).parameters());
    assertEquals(
        List.of(MONEY, SqlType.NUMERIC),
        Functions.operator("<=", List.of(MONEY, SqlType.INTEGER)).parameters());
  }

  @Test
  void unknownArgumentsFollowTheirNeighboursOrThePreferredType() {
    assertEquals(
        "=(date,date)",
        Functions.operator("=", List.of(SqlType.DATE, SqlType.UNKNOWN)).signature());
    assertEquals(
        "+(timestamp,interval)",
        Functions.operator("+", List.of(SqlType.TIMESTAMP, SqlType.UNKNOWN)).signature());
    assertEquals(
        "round(float8)", Functions.function("round", List.of(SqlType.INTEGER)).signature());
    assertEquals(
        "length(text)", Functions.function("length", List.of(SqlType.UNKNOWN)).signature());
    assertEquals(
        "42725", failure(() -> Functions.operator("+", List.of(SqlType.DATE, SqlType.UNKNOWN))));
    assertEquals(
        "42883", failure(() -> Functions.operator("=", List.of(SqlType.TEXT, SqlType.INTEGER))));
  }

  @Test
  void polymorphicResultsFollowTheArguments() {
    SqlType integers = SqlType.arrayOf(SqlType.INTEGER);
    assertEquals(
        SqlType.arrayOf(SqlType.NUMERIC),
        Functions.operator("||", List.of(integers, MONEY)).result());
    assertEquals(
        List.of(new Field("unnest", SqlType.INTEGER)),
        Functions.function("unnest", List.of(integers)).setColumns());
    assertEquals(
        "42804", failure(() -> Functions.function("cardinality", List.of(SqlType.UNKNOWN))));
  }

  @Test
  void aCommonTypeKeepsModifiersOnlyIfAllAgree() {
    assertEquals(MONEY, Coercions.commonType(List.of(MONEY, MONEY), "CASE"));
    assertEquals(SqlType.NUMERIC, Coercions.commonType(List.of(SqlType.INTEGER, MONEY), "CASE"));
    assertEquals(
        "42804",
        failure(() -> Coercions.commonType(List.of(SqlType.INTEGER, SqlType.TEXT), "CASE")));
  }

  @Test
  void aSeriesStopsAtTheLimitOfItsType() {
    assertEquals(
        List.of(Long.MAX_VALUE - 2, Long.MAX_VALUE),
        series(SqlType.BIGINT, Long.MAX_VALUE - 2, Long.MAX_VALUE, 2L));
    assertEquals(List.of(5L, 3L), series(SqlType.INTEGER, 5L, 2L, -2L));
    assertEquals(List.of(1L, 2L), series(SqlType.INTEGER, 1L, 2L));
    assertEquals(List.of(), series(SqlType.INTEGER, 1L, null));
    assertEquals("22023", failure(() -> series(SqlType.INTEGER, 1L, 2L, 0L)));
  }

  @Test
  void runawayWorkIsRefused() {
    assertEquals(
        "2201B", failure(() -> RegexFunctions.matches("a".repeat(60), "(.*a){20}b", new Memo<>())));
    assertEquals("54000", failure(() -> StringEditing.repeat("abc", Integer.MAX_VALUE)));
    assertEquals(
        "22003", failure(() -> NumericPowers.power(BigDecimal.TEN, new BigDecimal("1e9"))));
  }

  private static List<Object> series(SqlType type, Object... arguments) {
    Overload overload =
        Functions.function("generate_series", Collections.nCopies(arguments.length, type));
    List<Object> values = new ArrayList<>();
    Functions.rows(
            new Expr.Call(overload.signature(), List.of(), type),
            Arrays.asList(arguments),
            ENVIRONMENT)
        .forEachRemaining(row -> values.add(row[0]));
    return values;
  }

  private static String failure(Runnable action) {
    return assertThrows(SqlException.class, action::run).state().code();
  }
}
