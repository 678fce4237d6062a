package sluice.sqltests.simulation;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/**
 * What the database must hold. Only one thread runs at a time, and none stops between its commit
 * and its answer. So a write takes effect here when it is answered, and a read must see the model
 * as it was when the read began.
 *
 * <pre>
 * a -- route --+-- kept -- totals      t -- parities
 * b -- second -+                       a, t -- pricing -- priced
 *      both: dead letters -- alerts
 * </pre>
 */
final class Model {
  static final String SETUP =
      """
      CREATE STREAM a (id int, k int, v int);
      CREATE STREAM b (id int, k int, v int);
      CREATE STREAM kept (id int, k int, v int);
      CREATE TABLE t (k int PRIMARY KEY, v int, id int DEFAULT 0);
      CREATE USER bob;
      GRANT SELECT ON b TO bob;
      GRANT INSERT ON kept TO bob;
      CREATE QUERY alerts AS INSERT INTO alerts SELECT code FROM sluice.dead_letters
      """;

  static final String TEARDOWN =
      "DROP SCHEMA public CASCADE; DROP USER bob; TRUNCATE sluice.dead_letters; CREATE SCHEMA public; GRANT USAGE ON SCHEMA public TO PUBLIC";

  /** The rows of {@code a} have even ids, and those of {@code b} odd ones. */
  final Map<String, List<Row>> streams = Map.of("a", new ArrayList<>(), "b", new ArrayList<>());

  final Map<Long, Long> table = new TreeMap<>();
  final List<ModelQuery> queries;
  int truncations;

  /** The most rows that a read has seen in {@code kept}. */
  int keptAtLeast;

  /** Each stream's number of rows after each commit. */
  private final Map<String, BitSet> boundaries =
      Map.of("a", BitSet.valueOf(new long[] {1}), "b", BitSet.valueOf(new long[] {1}));

  /** By the id of a row: its commit, and the table's value for its key after that commit. */
  private final Map<Long, Integer> commits = new HashMap<>();

  private final Map<Long, Long> prices = new HashMap<>();
  private int lastCommit;
  private long lastId;

  Model() {
    queries =
        List.of(
            new ModelQuery(
                "route",
                "a",
                "kept",
                "CREATE QUERY route AS INSERT INTO kept SELECT id, k, 12 / v FROM a WHERE v >= 0 ELSE SIDE OUTPUT negative INTO negatives",
                row -> row.id() % 2 == 0,
                Model::divided),
            new ModelQuery(
                "second",
                "b",
                "kept",
                "CREATE QUERY second AS INSERT INTO kept SELECT id, k, 12 / v FROM b WHERE v >= 0; ALTER QUERY second OWNER TO bob",
                row -> row.id() % 2 == 1,
                Model::divided),
            new ModelQuery(
                "pricing",
                "a",
                "priced",
                "CREATE QUERY pricing AS INSERT INTO priced SELECT a.id, a.k, t.v FROM a JOIN t FOR SYSTEM_TIME AS OF PROCTIME() ON a.k = t.k",
                row -> true,
                this::priced),
            new ModelQuery(
                "totals",
                "kept",
                "totals",
                "CREATE MATERIALIZED VIEW totals AS SELECT count(*) AS id, k, sum(v) AS v FROM kept GROUP BY k",
                row -> true,
                rows -> grouped(rows, Row::k)),
            new ModelQuery(
                "parities",
                "t",
                "parities",
                "CREATE MATERIALIZED VIEW parities AS SELECT count(*) AS id, v % 2 AS k, sum(v) AS v FROM t GROUP BY v % 2",
                row -> true,
                rows -> grouped(rows, row -> row.v() % 2)));
  }

  ModelQuery query(String name) {
    return queries.stream().filter(query -> query.name.equals(name)).findAny().orElseThrow();
  }

  Row newRow(String stream, long k, long v) {
    return new Row(2 * ++lastId + (stream.equals("a") ? 0 : 1), k, v);
  }

  /** Takes a commit's rows for the streams. Its changes to the table have been made. */
  void commit(List<Row> rows) {
    lastCommit++;
    for (Row row : rows) {
      streams.get(row.id() % 2 == 0 ? "a" : "b").add(row);
      commits.put(row.id(), lastCommit);
      prices.put(row.id(), table.get(row.k()));
    }
    streams.forEach((name, all) -> boundaries.get(name).set(all.size()));
  }

  int commitOf(Row row) {
    return commits.get(row.id());
  }

  /** The rows of the relations that only clients write. */
  Map<String, List<Row>> written() {
    return Map.of(
        "a",
        List.copyOf(streams.get("a")),
        "b",
        List.copyOf(streams.get("b")),
        "t",
        table.entrySet().stream().map(row -> new Row(0, row.getKey(), row.getValue())).toList());
  }

  /** How many rows a query's input is known to have. */
  int sizeAtLeast(String input) {
    return streams.containsKey(input) ? streams.get(input).size() : keptAtLeast;
  }

  /** The places at which a query on an input can stop now, with so many rows read at least. */
  BitSet stops(String input, int least, boolean betweenCommits) {
    BitSet possible = new BitSet();
    possible.set(
        least, streams.containsKey(input) ? streams.get(input).size() + 1 : ModelQuery.MANY);
    if (betweenCommits && streams.containsKey(input)) {
      possible.and(boundaries.get(input));
    }
    return possible;
  }

  /** How many dead letters a stream's rows make. */
  long letters(String stream) {
    return streams.get(stream).stream().filter(row -> row.v() == 0).count();
  }

  private static List<Row> divided(List<Row> rows) {
    return rows.stream()
        .filter(row -> row.v() > 0)
        .map(row -> new Row(row.id(), row.k(), 12 / row.v()))
        .toList();
  }

  private List<Row> priced(List<Row> rows) {
    return rows.stream()
        .filter(row -> prices.get(row.id()) != null)
        .map(row -> new Row(row.id(), row.k(), prices.get(row.id())))
        .toList();
  }

  private static List<Row> grouped(List<Row> rows, ToLongFunction<Row> key) {
    Map<Long, Row> groups = new TreeMap<>();
    for (Row row : rows) {
      long k = key.applyAsLong(row);
      groups.merge(
          k, new Row(1, k, row.v()), (sum, one) -> new Row(sum.id() + 1, k, sum.v() + one.v()));
    }
    return List.copyOf(groups.values());
  }
}
