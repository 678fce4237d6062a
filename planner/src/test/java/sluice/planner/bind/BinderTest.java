package sluice.planner.bind;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sluice.planner.statement.Definition;
import sluice.planner.statement.SideClause;
import sluice.planner.statement.Statement;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

class BinderTest {
  private static final long SECOND = 1_000_000;

  private final Relations relations =
      new Relations(
          "CREATE STREAM s (id int, tags text[], ts timestamp, WATERMARK FOR ts AS ts - INTERVAL '5' SECOND)",
          "CREATE TABLE t (id bigint PRIMARY KEY, price numeric(6,2), day date, _bytes bytea)",
          "CREATE TABLE zoned (at timestamptz, WATERMARK FOR at AS at)",
          "CREATE VIEW v AS SELECT id FROM s");

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ==> ",
      quoteCharacter = '`',
      textBlock =
          """
      SELECT id FROM s x WHERE id > 0 GROUP BY id HAVING count(*) > 1 QUALIFY rank() OVER () = 1 ORDER BY -id LIMIT 1 ==> Limit(Project(Sort(Project(Filter(Over(Filter(Aggregate(Filter(x(Scan))))))))))
      SELECT DISTINCT id FROM v ==> Aggregate(Project(v(Project(s(Scan)))))
      SELECT tag FROM s, unnest(s.tags) tag ==> Project(Expand(s(Scan)))
      SELECT 1 FROM t, generate_series(1, 2) ==> Project(Join(t(Scan), Expand(Rows)))
      SELECT 1 FROM s, LATERAL (SELECT s.id) l ==> Project(Lateral(s(Scan), l(Project(Rows))))
      SELECT 1 FROM TUMBLE(s, ts, INTERVAL '1 hour') w ==> Project(Window(w(Scan)))
      SELECT 1 FROM s LEFT ASOF JOIN s r MATCH_CONDITION r.ts <= s.ts ON r.id = s.id ==> Project(AsOfJoin(s(Scan), r(Scan)))
      WITH w AS (VALUES (1)) TABLE w UNION ALL TABLE w UNION ALL SELECT 1 ==> Union(Project(w(Rows)), Project(w(Rows)), Project(Rows))
      """)
  void givesTheShapesThatLaterStepsExpect(String sql, String expected) {
    assertEquals(expected, shape(relations.plan(sql)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ==> ",
      quoteCharacter = '`',
      textBlock =
          """
      SELECT $1 ==> [text]
      SELECT $2::int + $1 ==> [integer, integer]
      SELECT 1 FROM t WHERE $1 IS NULL OR day = $1 LIMIT $2 ==> [date, bigint]
      SELECT 1 FROM t WHERE id = ANY ($1) AND price IN ($2, $3) ==> [bigint[], numeric, numeric]
      INSERT INTO t VALUES ($1, $2) ==> [bigint, numeric]
      INSERT INTO t (day) SELECT $1 FROM t ORDER BY id LIMIT 1 ==> [date]
      UPDATE t SET day = $1 WHERE $2 ==> [date, boolean]
      """)
  void infersParameterTypes(String sql, String expected) {
    assertEquals(expected, relations.bind(sql).parameterTypes().toString());
  }

  /** The mark ¦ stands before the character to blame. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = " ==> ",
      quoteCharacter = '`',
      textBlock =
          """
      SELECT id, ¦ts FROM s GROUP BY id ==> 42803
      SELECT id ¦+ ts FROM s ==> 42883
      SELECT 1 FROM t WHERE day = ¦'soon' ==> 22007
      SELECT 1 FROM TUMBLE(s, ¦id, INTERVAL '1 hour') ==> 42804
      SELECT 1 FROM TUMBLE(s, ts, ¦INTERVAL '0 hours') ==> 22023
      SELECT 1 FROM TUMBLE(s, ts, ¦INTERVAL '1 month 1 day') ==> 0A000
      SELECT 1 FROM TUMBLE(s, ts, id ¦* INTERVAL '1 hour') ==> 0A000
      SELECT 1 FROM HOP(s, ts, ¦INTERVAL '1 second', INTERVAL '1 day') ==> 54000
      SELECT 1 FROM CUMULATE(s, ts, INTERVAL '7 hours', ¦INTERVAL '1 day') ==> 22023
      SELECT 1 FROM ¦HOP(s, ts, INTERVAL '1 hour') ==> 42883
      SELECT 1 FROM s JOIN t FOR SYSTEM_TIME AS OF ¦s.ts ON true ==> 0A000
      SELECT 1 FROM s ASOF JOIN s r MATCH_CONDITION r.ts ¦= s.ts ON true ==> 42P17
      WITH r AS (SELECT random()) SELECT 1 FROM r, ¦r again ==> 0A000
      CREATE STREAM n (a int ¦PRIMARY KEY) ==> 0A000
      CREATE STREAM n (a int, WATERMARK FOR ¦a AS a) ==> 42804
      CREATE STREAM n (a timestamp, WATERMARK FOR a AS a ¦+ INTERVAL '1 hour') ==> 42P17
      CREATE STREAM n (¦a timestamptz GENERATED ALWAYS AS (now()) STORED) ==> 42P17
      CREATE STREAM n (a int) ELSE SIDE OUTPUT ¦late INTO l ==> 42P17
      CREATE VIEW n AS SELECT ¦$1 ==> 42P02
      DELETE FROM ¦s ==> 42809
      INSERT INTO ¦t SELECT id FROM s RETURNING id ==> 0A000
      """)
  void pointsAtMistakes(String marked, String state) {
    SqlException error =
        assertThrows(SqlException.class, () -> relations.bind(marked.replace("¦", "")));
    assertEquals(state, error.state().code(), error.getMessage());
    assertEquals(marked.indexOf('¦') + 1, error.position());
  }

  @Test
  void suggestsTheNearestColumn() {
    assertEquals(
        "Perhaps you meant to reference the column \"t.price\".",
        assertThrows(SqlException.class, () -> relations.bind("SELECT prce FROM t")).hint());
  }

  @Test
  void keepsHiddenColumnsOutOfTheStar() {
    assertEquals(
        List.of("id", "price", "day", "_bytes"),
        Field.names(relations.plan("SELECT *, _bytes FROM t").fields()));
    assertEquals(
        List.of("id", "tags", "ts", "window_start", "window_end", "_offset"),
        Field.names(
            relations.plan("SELECT *, _offset FROM TUMBLE(s, ts, INTERVAL '1 hour')").fields()));
  }

  @Test
  void readsBothSpellingsOfAWindow() {
    Plan.Window window = window("HOP(s, ts, INTERVAL '5 seconds', INTERVAL '1 minute')");
    assertEquals(
        new WindowSpec(WindowSpec.Shape.HOP, 60 * SECOND, 5 * SECOND, 0, null, null),
        window.spec());
    assertEquals(
        window,
        window("TABLE(HOP(TABLE s, DESCRIPTOR(ts), INTERVAL '5' SECOND, INTERVAL '1' MINUTES))"));
    Plan.Window sessions = window("SESSION(s PARTITION BY id, tags, ts, INTERVAL '1 hour')");
    assertEquals(2, sessions.partition().size());
    assertEquals(
        sessions,
        window(
            "TABLE(SESSION(TABLE s PARTITION BY (id, tags), DESCRIPTOR(ts), INTERVAL '1' HOUR))"));
  }

  @Test
  void laysOnlyWholeDaysOnTheTimeZone() {
    assertEquals("Z", window("TUMBLE(zoned, at, INTERVAL '2 days')").spec().zone());
    assertNull(window("TUMBLE(zoned, at, INTERVAL '2 hours')").spec().zone());
    assertNull(window("TUMBLE(s, ts, INTERVAL '2 days')").spec().zone());
  }

  @Test
  void tellsAQueryFromAnInsertThatRunsOnce() {
    assertEquals(
        Statement.Insert.class,
        relations.statement("INSERT INTO s (id) SELECT id FROM t").getClass());
    assertEquals(
        Statement.Insert.class,
        relations.statement("INSERT INTO t VALUES ((SELECT max(id) FROM s))").getClass());
    Definition.CreateQuery query =
        (Definition.CreateQuery)
            relations.statement("CREATE QUERY q AS INSERT INTO t (id, day) SELECT id, NULL FROM v");
    assertEquals(List.of(SqlType.INTEGER, SqlType.DATE), Field.types(query.plan().fields()));
    assertEquals(Set.of(relations.find(null, "v").id()), query.uses());
    assertEquals("INSERT INTO t (id, day) SELECT id, NULL FROM v", query.sql());
  }

  @Test
  void bindsASideClauseToTheRowThatItIsGiven() {
    SideClause clause =
        ((Definition.CreateQuery)
                relations.statement(
                    "INSERT INTO m SELECT id FROM s o ALSO SIDE OUTPUT odd WHEN o.ok INTO side SELECT *, _tag AS why"))
            .clauses()
            .get(0);
    SideClause.Row row =
        new SideClause.Row(
            List.of(new Field("ok", SqlType.BOOLEAN), new Field("_tag", SqlType.TEXT)),
            Set.of("o"),
            1);
    assertEquals(new Expr.ColumnRef(0, SqlType.BOOLEAN), clause.when().bind(row));
    assertEquals(
        List.of("ok", "why"),
        clause.select().bind(row).stream().map(SideClause.Item::name).toList());
  }

  @Test
  void takesLongStatementsButNotDeepOrExplosiveOnes() {
    assertEquals(
        1,
        relations
            .plan(
                "SELECT true" + " OR false".repeat(20_000) + " UNION ALL SELECT true".repeat(5_000))
            .width());
    for (String sql :
        List.of(
            "SELECT 1" + " + 1".repeat(20_000),
            "SELECT 1 FROM s" + " CROSS JOIN (SELECT)".repeat(20_000),
            "SELECT " + "nullif(".repeat(100) + "1" + ", 2)".repeat(100))) {
      assertEquals(
          SqlState.STATEMENT_TOO_COMPLEX,
          assertThrows(SqlException.class, () -> relations.bind(sql)).state());
    }
  }

  private Plan.Window window(String item) {
    return (Plan.Window) relations.plan("SELECT 1 FROM " + item).inputs().get(0);
  }

  private static String shape(Plan plan) {
    String name =
        plan instanceof Plan.Named named ? named.alias() : plan.getClass().getSimpleName();
    return plan.inputs().isEmpty()
        ? name
        : plan.inputs().stream()
            .map(BinderTest::shape)
            .collect(Collectors.joining(", ", name + "(", ")"));
  }
}
