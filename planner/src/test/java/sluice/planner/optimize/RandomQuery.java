package sluice.planner.optimize;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes random queries of two integer columns, {@code a} and {@code b}, over the tables t and u.
 */
final class RandomQuery {
  private final Random random;
  private int aliasCount;

  RandomQuery(Random random) {
    this.random = random;
  }

  String query(int depth) {
    if (depth == 0) {
      return pick(List.of("SELECT a, b FROM t", "SELECT c AS a, d AS b FROM u"));
    }
    List<String> columns = new ArrayList<>();
    StringBuilder from = new StringBuilder(item(depth, columns));
    for (int joins = random.nextInt(3); joins > 0; joins--) {
      String kind = pick(List.of("CROSS", "INNER", "LEFT", "RIGHT", "FULL"));
      from.append(" ").append(kind).append(" JOIN ").append(item(Math.min(depth, 2), columns));
      from.append(kind.equals("CROSS") ? "" : " ON " + condition(columns));
    }
    String rest = " FROM " + from + (random.nextInt(4) == 0 ? "" : " WHERE " + condition(columns));
    String first = pick(columns);
    String second = pick(columns);
    return switch (random.nextInt(7)) {
      case 0 -> "SELECT %s AS a, max(%s) AS b%s GROUP BY 1".formatted(first, second, rest);
      case 1 ->
          "SELECT %s AS a, min(%s) OVER (PARTITION BY %1$s) AS b%s".formatted(first, second, rest);
      case 2 ->
          "SELECT %s AS a, %s AS b%s %s (%s)"
              .formatted(
                  first,
                  second,
                  rest,
                  pick(List.of("UNION ALL", "UNION", "EXCEPT ALL", "INTERSECT")),
                  query(depth - 1));
      case 3 -> "SELECT %s AS a, %s AS b%s ORDER BY 1, 2 LIMIT 4".formatted(first, second, rest);
      default -> "SELECT coalesce(%s, 1) AS a, %s AS b%s".formatted(first, second, rest);
    };
  }

  private String item(int depth, List<String> columns) {
    String alias = "x" + aliasCount++;
    columns.addAll(List.of(alias + ".a", alias + ".b"));
    return "(" + query(random.nextInt(depth)) + ") " + alias;
  }

  private String condition(List<String> columns) {
    return Stream.generate(() -> term(columns))
        .limit(1 + random.nextInt(2))
        .collect(Collectors.joining(" AND "));
  }

  private String term(List<String> columns) {
    return pick(List.of(
            "%s = %s",
            "%s = %s",
            "%s <= %s",
            "%s > 0",
            "%s IS NULL",
            "(%s = 1 OR %s IS NULL)",
            "%s + 1 = %s",
            "%s IS NOT DISTINCT FROM %s",
            "1 < 2",
            "%s IN (SELECT c FROM u)",
            "%s NOT IN (SELECT c FROM u WHERE d = 2)",
            "EXISTS (SELECT 1 FROM u WHERE c = %s AND d > %s)",
            "NOT EXISTS (SELECT 1 FROM u WHERE d > 0 AND c = %s)",
            "(SELECT count(*) FROM u WHERE d = %s) < %s"))
        .formatted(pick(columns), pick(columns));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
