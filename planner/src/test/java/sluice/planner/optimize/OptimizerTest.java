package sluice.planner.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import sluice.engine.plain.PlanText;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;

class OptimizerTest {
  private final MemoryTables tables = new MemoryTables();

  @BeforeEach
  void createTables() {
    tables.create(
        "t",
        "SELECT * FROM (VALUES (0, 1), (1, 1), (2, NULL), (NULL, 2), (3, 0), (1, 3)) v (a, b)");
    tables.create("u", "SELECT * FROM (VALUES (1, 2), (2, 2), (NULL, NULL), (4, 0)) v (c, d)");
    tables.create(
        "s",
        "SELECT 1::bigint AS id, 1.5::numeric(4,2) AS price, '2026-01-01'::timestamp(3) AS ts, 'ab'::varchar(5) AS name");
  }

  private Plan optimized(String query) {
    return Optimizer.optimize(tables.bind(query));
  }

  private String text(String query) {
    return String.join("\n", PlanText.lines(optimized(query))) + "\n";
  }

  private static <T> List<T> nodes(Plan plan, Class<T> type) {
    List<T> found = new ArrayList<>();
    Plans.walk(
        plan,
        node -> {
          if (type.isInstance(node)) {
            found.add(type.cast(node));
          }
        });
    return found;
  }

  @Test
  void countReadsNoColumn() {
    assertEquals(
        List.of(),
        nodes(optimized("SELECT count(*) FROM (SELECT a + 1, b FROM t) x"), Plan.Scan.class)
            .get(0)
            .columns());
  }

  @Test
  void filtersReachTheScansAndBoundThem() {
    assertEquals(
        """
    Project: b
      Hash inner join on a = c
        Scan t (a, b)
        Project: c
          Filter: 1 < d
            Scan u (c, d) bounded by d > 1
    """,
        text("SELECT b FROM t, u WHERE a = c AND 1 < d"));
  }

  @Test
  void boundsHaveTheTypeOfTheirColumnAndKeepEveryRowThatPasses() {
    for (String term :
        List.of(
            "id = 1",
            "id > 0.6",
            "id = (SELECT 1)",
            "price < 1.501",
            "price > 1.499",
            "name = 'ab'",
            "ts < '2026-01-01 00:00:00.0001'",
            "ts >= date '2026-01-01'",
            "ts > now() - interval '1 hour'",
            "ts <= timestamptz '2026-01-01'")) {
      Plan plan = optimized("SELECT id FROM s WHERE id < random() + 2 AND " + term);
      List<Expr> bounds = nodes(plan, Plan.Scan.class).get(0).bounds();
      assertEquals(1, bounds.size(), term);
      assertEquals(
          bounds.get(0).operands().get(0).type(), bounds.get(0).operands().get(1).type(), term);
      assertEquals(List.of("1"), tables.rows(plan), term);
    }
  }

  @Test
  void aListBoundsItsColumnAtBothEnds() {
    assertTrue(
        text("SELECT b FROM t WHERE a IN (9, 10, 2)").contains("bounded by a >= 2, a <= 10"));
  }

  @Test
  void aBoundThatFailsIsLeftOut() {
    assertEquals(List.of("1"), tables.rows(optimized("SELECT id FROM s WHERE price < 1000")));
    assertEquals(List.of(), tables.rows(optimized("SELECT a FROM t WHERE a > 9 AND b = 1 / 0")));
  }

  @Test
  void aTermDoesNotDoubleAtEachNestedQuery() {
    String query = "SELECT a FROM t";
    for (int depth = 0; depth < 40; depth++) {
      query = "SELECT greatest(a, a) AS a FROM (" + query + ") x";
    }
    assertEquals(
        List.of("3"), tables.rows(optimized("SELECT a FROM (" + query + ") x WHERE a > 2")));
  }

  @Test
  void guardsStillGuard() {
    assertEquals(
        List.of("3"),
        tables.rows(
            optimized("SELECT a FROM (SELECT * FROM t WHERE a <> 0) x WHERE 3 / a = 1 AND b = 0")));
    assertEquals(
        List.of("2", "2"),
        tables.rows(optimized("SELECT c FROM t JOIN u ON d <> 0 AND a = 1 WHERE 4 / d = c")));
    assertEquals(
        List.of("1"),
        tables.rows(optimized("SELECT a FROM t GROUP BY a HAVING count(*) > 1 AND 1 / a = 1")));
  }

  @Test
  void existsAndInBecomeJoinsButNotInDoesNot() {
    Plan plan =
        optimized(
            "SELECT a FROM t WHERE a IN (SELECT c FROM u) AND NOT EXISTS (SELECT 1 FROM u WHERE d = b) AND b NOT IN (SELECT c FROM u)");
    assertEquals(
        List.of(Plan.JoinKind.ANTI, Plan.JoinKind.SEMI),
        nodes(plan, Plan.Join.class).stream().map(Plan.Join::kind).toList());
  }

  @Test
  void aShuffledChainOfFortyTablesHasNoCrossProduct() {
    List<String> items = new ArrayList<>(IntStream.range(0, 40).mapToObj(i -> "u u" + i).toList());
    Collections.shuffle(items, new Random(5));
    String chain =
        IntStream.range(1, 40)
            .mapToObj(i -> "u" + (i - 1) + ".c = u" + i + ".c")
            .collect(Collectors.joining(" AND "));
    Plan plan =
        optimized(
            "SELECT u0.d, u39.c FROM "
                + String.join(", ", items)
                + " WHERE "
                + chain
                + " AND u7.d = 0");
    assertTrue(
        nodes(plan, Plan.Join.class).stream()
            .noneMatch(join -> join.condition().equals(Expr.TRUE)));
    assertEquals(List.of("0 4"), tables.rows(plan));
  }

  @Test
  void randomQueriesKeepTheirFieldsAndRows() {
    Random random = new Random(6);
    for (int round = 0; round < 120; round++) {
      String query = new RandomQuery(random).query(3);
      Plan plan = tables.bind(query);
      Plan optimized = Optimizer.optimize(plan);
      assertEquals(plan.fields(), optimized.fields(), query);
      assertEquals(
          tables.rows(plan).stream().sorted().toList(),
          tables.rows(optimized).stream().sorted().toList(),
          query);
    }
  }
}
