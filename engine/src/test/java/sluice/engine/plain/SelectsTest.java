package sluice.engine.plain;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sluice.engine.plain.Tables.column;
import static sluice.engine.plain.Tables.number;
import static sluice.engine.plain.Tables.operator;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sluice.values.column.BatchSource;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.OverCall;
import sluice.values.plan.Plan;
import sluice.values.plan.SortKey;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

class SelectsTest {
  private static final AggregateCall COUNT =
      new AggregateCall("count", List.of(), false, Expr.TRUE, List.of(), SqlType.BIGINT);

  private final Tables tables = new Tables();

  private static Plan project(Plan input, Expr value) {
    return new Plan.Project(input, List.of(value), List.of("value"));
  }

  @Test
  void aLimitStopsReadingAndNeverSeesALaterFailure() {
    Plan quotients =
        project(
            tables.series(10_000, 7),
            operator("/", number(12), operator("-", number(3), column(0))));
    assertEquals(
        List.of(List.of(6L), List.of(12L)),
        tables.run(new Plan.Limit(quotients, number(1), number(2))));
    assertEquals(1, tables.batchesRead);
    assertEquals(
        SqlState.DIVISION_BY_ZERO,
        assertThrows(SqlException.class, () -> tables.run(quotients)).state());
  }

  @Test
  void aTopNIsStableAndHoldsOnlyWhatItNeeds() {
    Plan sorted =
        new Plan.Sort(tables.series(50_000, 1000), List.of(new SortKey(column(1), true, true)));
    assertEquals(
        List.of(List.of(1999L, 999L), List.of(2999L, 999L)),
        tables.run(new Plan.Limit(sorted, number(1), number(2)), 20_000));
  }

  @Test
  void whatOutgrowsTheBudgetFailsWithAHint() {
    Plan rows = tables.series(20_000, 3);
    OverCall.Bound current = new OverCall.Bound(OverCall.Edge.CURRENT_ROW, null);
    for (Plan plan :
        List.of(
            new Plan.Sort(rows, List.of(new SortKey(column(0), false, false))),
            new Plan.Aggregate(rows, List.of(column(0)), List.of(COUNT), List.of("a", "count")),
            new Plan.Aggregate(rows, List.of(column(0)), List.of(), List.of("a")),
            new Plan.Join(
                rows, rows, Plan.JoinKind.INNER, operator("=", column(0), column(2)), false),
            new Plan.SetOperation(rows, rows, true, false),
            new Plan.Over(
                rows,
                List.of(),
                List.of(),
                List.of(new OverCall(COUNT, OverCall.Unit.ROWS, current, current))))) {
      SqlException error = assertThrows(SqlException.class, () -> tables.run(plan, 50_000));
      assertEquals(SqlState.OUT_OF_MEMORY, error.state());
      assertNotNull(error.hint());
    }
  }

  @Test
  void queriesShareThePoolButASmallOneAlwaysRuns() {
    MemoryPool pool = new MemoryPool(640_000);
    Memory large = new Memory(pool);
    large.share("a sort").add(640_000);
    Memory small = new Memory(pool);
    small.share("a sort").add(10_000);
    assertThrows(SqlException.class, () -> small.share("a join").add(20_000));
    large.close();
    small.share("a join").add(630_000);
    assertEquals(0, small.free());
  }

  @Test
  void aCorrelatedSubqueryDoesNotScanForEveryRow() {
    Plan matching =
        new Plan.Filter(
            tables.series(3000, 1000),
            operator("=", column(1), new Expr.Parameter(-1, SqlType.BIGINT)));
    Expr count =
        new Expr.Subquery(
            Expr.Subquery.Use.SCALAR,
            new Plan.Aggregate(matching, List.of(), List.of(COUNT), List.of("count")),
            List.of(-1),
            List.of(column(0)),
            SqlType.BIGINT);
    Plan plan = project(tables.series(1500, 2), count);
    List<List<Long>> expected =
        IntStream.range(0, 1500).mapToObj(row -> List.of(row < 1000 ? 3L : 0L)).toList();
    assertEquals(expected, tables.run(plan));
    assertTrue(tables.opened < 10);
    assertEquals(expected, tables.run(plan, 10_000));
  }

  @Test
  void anUncorrelatedSubqueryRunsOnce() {
    Expr.Subquery array =
        new Expr.Subquery(
            Expr.Subquery.Use.ARRAY,
            project(tables.series(3, 2), column(1)),
            List.of(),
            List.of(),
            SqlType.arrayOf(SqlType.BIGINT));
    Environment environment =
        Selects.withSubqueries(tables, new Environment.Fixed(Formats.CANONICAL, 0), 10_000);
    assertEquals(List.of(0L, 1L, 0L), environment.subquery(array, List.of()));
    assertSame(environment.subquery(array, List.of()), environment.subquery(array, List.of()));
    assertEquals(1, tables.opened);
  }

  @Test
  void aLongJoinCanBeCancelled() {
    Plan rows = tables.series(2000, 2);
    Plan count =
        new Plan.Aggregate(
            new Plan.Join(rows, rows, Plan.JoinKind.INNER, Expr.TRUE, false),
            List.of(),
            List.of(COUNT),
            List.of("count"));
    Environment impatient =
        new Environment() {
          private int checks;

          @Override
          public Formats formats() {
            return Formats.CANONICAL;
          }

          @Override
          public long now() {
            return 0;
          }

          @Override
          public void checkCancelled() {
            if (++checks > 500) {
              throw new SqlException(SqlState.QUERY_CANCELED, "canceling statement");
            }
          }
        };
    try (BatchSource source = Selects.open(count, tables, impatient, 1 << 20)) {
      assertEquals(SqlState.QUERY_CANCELED, assertThrows(SqlException.class, source::next).state());
    }
  }
}
