package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The moves that read, and compare what they see with the model. */
final class ReadMoves {
  private static final String LEDGER =
      "SELECT query || ' read ' || input, 0, 0, 0, rows FROM sluice.ledger WHERE NOT copied";

  private ReadMoves() {}

  static void readSome(Actor actor) {
    List<ModelQuery> queries =
        actor.model.queries.stream()
            .filter(query -> query.state != ModelQuery.State.ABSENT && actor.random.nextBoolean())
            .toList();
    read(actor, queries, actor.random.nextInt(3) == 0);
  }

  static void readAll(Actor actor) {
    read(
        actor,
        actor.model.queries.stream()
            .filter(query -> query.state != ModelQuery.State.ABSENT)
            .toList(),
        true);
  }

  /**
   * A query on the dead letters has seen every letter of the commits before the read, although
   * letters take the numbers of later commits when their queries run out of step.
   */
  static void readAlerts(Actor actor) {
    Model model = actor.model;
    List<ModelQuery> writers = List.of(model.query("route"), model.query("second"));
    List<Integer> epochs = writers.stream().map(query -> query.epoch).toList();
    List<Long> owed =
        writers.stream()
            .map(query -> query.state == ModelQuery.State.RUNNING ? model.letters(query.input) : 0)
            .toList();
    long seen = Long.parseLong(actor.run("SELECT count(*) FROM alerts").toString());
    long least =
        IntStream.range(0, writers.size())
            .filter(i -> writers.get(i).epoch == epochs.get(i))
            .mapToLong(owed::get)
            .sum();
    assertTrue(seen >= least, "A dead letter is missing");
    assertTrue(seen <= model.letters("a") + model.letters("b"), "A dead letter is doubled");
  }

  /**
   * Reads queries' inputs and targets in one statement, which must see them all after one commit.
   */
  private static void read(Actor actor, List<ModelQuery> queries, boolean ledger) {
    Model model = actor.model;
    Map<String, List<Row>> written = model.written();
    Map<ModelQuery, Integer> epochs =
        model.queries.stream().collect(Collectors.toMap(query -> query, query -> query.epoch));
    Map<ModelQuery, Integer> floors =
        queries.stream().collect(Collectors.toMap(query -> query, ModelQuery::floor));
    Set<String> relations = new TreeSet<>(List.of("a"));
    queries.forEach(query -> relations.addAll(List.of(query.input, query.target)));
    SimulatedClient.Answer answer =
        actor.run(
            Stream.concat(
                    relations.stream().map(ReadMoves::select),
                    ledger ? Stream.of(LEDGER) : Stream.empty())
                .collect(Collectors.joining(" UNION ALL ")),
            "42P01");
    Predicate<ModelQuery> disturbed = query -> query.epoch != epochs.get(query);
    if (answer.error() != null) {
      assertTrue(
          queries.stream().filter(ModelQuery::isView).anyMatch(disturbed), "A relation is missing");
      return;
    }
    Map<String, List<Row>> seen = byRelation(answer);
    Function<String, List<Row>> rows = relation -> seen.getOrDefault(relation, List.of());
    relations.stream()
        .filter(written::containsKey)
        .forEach(relation -> assertEquals(written.get(relation), rows.apply(relation), relation));
    model.keptAtLeast = Math.max(model.keptAtLeast, rows.apply("kept").size());
    boolean keptDisturbed =
        disturbed.test(model.query("route")) || disturbed.test(model.query("second"));
    for (ModelQuery query : queries) {
      List<Row> input = rows.apply(query.input);
      if (query.isView()
          && (disturbed.test(query) || query.input.equals("kept") && keptDisturbed)) {
        continue;
      }
      if (disturbed.test(query)) {
        BitSet fitting = query.explain(model.streams.get(query.input), rows.apply(query.target));
        assertTrue(fitting.length() > floors.get(query), query.name + " has lost or doubled a row");
        continue;
      }
      BitSet fitting = query.explain(input, rows.apply(query.target));
      if (ledger && query.exists() && !query.input.equals("t")) {
        int counted =
            (int) rows.apply(query.name + " read " + query.input).stream().mapToLong(Row::v).sum();
        assertTrue(fitting.get(counted), "The ledger of " + query.name + " is not of its output");
        fitting.clear();
        fitting.set(counted);
      }
      query.observe(fitting, input.size());
    }
    requireOrder(model, rows.apply("kept"));
  }

  /**
   * Until one of its writers is paused, a shared stream is in the order of commits, then of ranks.
   */
  private static void requireOrder(Model model, List<Row> kept) {
    if (model.query("route").epoch == 1 && model.query("second").epoch == 1) {
      assertEquals(
          kept.stream()
              .sorted(Comparator.comparing(model::commitOf).thenComparing(row -> row.id() % 2))
              .toList(),
          kept);
    }
  }

  private static String select(String relation) {
    boolean table = List.of("t", "totals", "parities").contains(relation);
    return "SELECT '%s', %s, id, k, v FROM %1$s".formatted(relation, table ? "k" : "_offset");
  }

  /** Each row is a relation's name, a number by which that is ordered, and its three columns. */
  private static Map<String, List<Row>> byRelation(SimulatedClient.Answer answer) {
    return answer.rows().stream()
        .sorted(Comparator.comparing(row -> Long.parseLong(row.get(1))))
        .collect(
            Collectors.groupingBy(
                row -> row.get(0),
                Collectors.mapping(
                    row ->
                        new Row(
                            Long.parseLong(row.get(2)),
                            Long.parseLong(row.get(3)),
                            Long.parseLong(row.get(4))),
                    Collectors.toList())));
  }
}
