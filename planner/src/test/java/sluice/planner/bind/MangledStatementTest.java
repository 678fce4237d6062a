package sluice.planner.bind;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import sluice.planner.Planner;
import sluice.planner.statement.Statement;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * Whatever the text, the outcome is a statement or a {@link SqlException} that points into the
 * text.
 */
class MangledStatementTest {
  private static final int ROUNDS = Integer.getInteger("rounds", 10_000);

  /** Spaces part the pieces that are swapped about. */
  private static final List<String> SEEDS =
      List.of(
          "SELECT DISTINCT ON ( id ) t.* , 'a' , $1 , - price :: int , tags [ 1 : ] FROM t LEFT JOIN s USING ( id ) WHERE NOT day IS NULL ORDER BY 1 DESC , NULL + 1 LIMIT 2",
          "SELECT id , grouping ( id ) , sum ( count(*) ) OVER ( w ROWS 1 PRECEDING ) FROM s GROUP BY ROLLUP ( id , ts ) HAVING true WINDOW w AS ( ORDER BY id ) QUALIFY rank() OVER () = 1",
          "SELECT unnest ( tags ) , max ( id ) FILTER ( WHERE true ) , mode() WITHIN GROUP ( ORDER BY id ) , CASE random() WHEN 1 THEN NULL WHEN 2 THEN 'a' END FROM s GROUP BY 1",
          "WITH w ( a ) AS ( VALUES ( 1 ) , ( NULL ) ) SELECT ( SELECT a FROM w ) , EXISTS ( TABLE v ) UNION ALL ( SELECT NULL , $1 ORDER BY now() LIMIT 1 ) ORDER BY a OFFSET 1",
          "SELECT ( id , 1 ) IN ( SELECT * , 2 FROM v ) , id = ANY ( ARRAY[1] ) , to_jsonb ( x ) , ( x ) .id , ( jsonb_each('{}') ) .* FROM s x , unnest ( tags ) WITH ORDINALITY u ( a ) , LATERAL ( SELECT a ) l",
          "SELECT 1 BETWEEN 0 AND 2 , nullif ( 1 , 2 ) , ROW ( ) IS NULL , INTERVAL '1' DAY , make_interval ( days => 1 ) , 'a' LIKE 'b' COLLATE \"C\" , current_timestamp ( 1 )",
          "INSERT INTO m SELECT window_end FROM HOP ( s , ts , '1s' , '2s' ) a JOIN t FOR SYSTEM_TIME AS OF proctime() b ON a.id = b.id ELSE SIDE OUTPUT late OF a INTO l SELECT *",
          "SELECT * FROM SESSION ( s PARTITION BY id , ts , '1s' ) ASOF JOIN s r MATCH_CONDITION r.ts < s.ts ON true NATURAL FULL JOIN ( now() CROSS JOIN abs(1) ) j",
          "INSERT INTO t AS x ( id , day ) VALUES ( 1 , DEFAULT ) ON CONFLICT ( id ) DO UPDATE SET ( price , day ) = ( excluded.price , NULL ) WHERE true RETURNING * , 'a'",
          "UPDATE t SET price = DEFAULT , ( day ) = ( SELECT NULL::date ) FROM v WHERE v.id = t.id RETURNING day",
          "CREATE TABLE n ( a numeric ( 3 , 1 ) NOT NULL DEFAULT 1 CHECK ( a > 0 ) , b timestamp GENERATED ALWAYS AS ( NULL ) STORED , WATERMARK FOR b AS b - '1s' ) WITH ( k = 1 )",
          "CREATE MATERIALIZED VIEW n ( a ) AS SELECT 1 ; ALTER TABLE t ADD c int CHECK ( id > c ) ; COPY t ( id ) TO STDOUT CSV ; DECLARE c CURSOR FOR SUBSCRIBE s ; EXECUTE p ( 1 )");

  private final Relations relations =
      new Relations(
          "CREATE STREAM s (id int, tags text[], ts timestamp, WATERMARK FOR ts AS ts)",
          "CREATE TABLE t (id bigint PRIMARY KEY, price numeric(6,2), day date)",
          "CREATE VIEW v AS SELECT id FROM s");

  @Test
  void seedsAreValid() {
    SEEDS.forEach(sql -> assertFalse(bindAll(sql).isEmpty()));
  }

  @Test
  void failsOnlyAsSqlDoes() {
    Random random = new Random(1);
    List<String> vocabulary = SEEDS.stream().flatMap(sql -> Arrays.stream(sql.split(" "))).toList();
    for (int round = 0; round < ROUNDS; round++) {
      List<String> pieces =
          new ArrayList<>(List.of(SEEDS.get(random.nextInt(SEEDS.size())).split(" ")));
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        int at = random.nextInt(pieces.size());
        pieces.subList(at, Math.min(pieces.size() - 1, at + random.nextInt(4))).clear();
        int from = random.nextInt(vocabulary.size() - 4);
        pieces.addAll(at, vocabulary.subList(from, from + random.nextInt(5)));
      }
      String sql = String.join(" ", pieces);
      try {
        bindAll(sql);
      } catch (SqlException e) {
        assertTrue(
            e.position() <= sql.length() + 1
                && (e.position() > 0 || e.state() == SqlState.INDETERMINATE_DATATYPE),
            () -> sql + ": " + e.getMessage());
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError(sql, e);
      }
    }
  }

  private List<Statement> bindAll(String sql) {
    List<Statement> statements =
        Planner.parse(sql).stream()
            .map(
                parsed -> Planner.bind(parsed, relations, Formats.CANONICAL, List.of()).statement())
            .toList();
    for (Statement statement : statements) {
      if (statement instanceof Statement.Select select) {
        Plans.walk(select.plan(), MangledStatementTest::checkTypes);
      }
    }
    return statements;
  }

  /** Every expression has a known type, and reads only columns that its operator's inputs have. */
  private static void checkTypes(Plan plan) {
    List<SqlType> row =
        plan.inputs().stream().flatMap(input -> Field.types(input.fields()).stream()).toList();
    for (Expr expression : plan.expressions()) {
      assertFalse(
          Exprs.contains(
              expression,
              part ->
                  part.type().kind() == Kind.UNKNOWN
                      || part instanceof Expr.ColumnRef column
                          && (column.index() >= row.size()
                              || !row.get(column.index()).equals(column.type()))),
          expression::toString);
    }
  }
}
