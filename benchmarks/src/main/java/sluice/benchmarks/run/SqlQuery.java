package sluice.benchmarks.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sluice.sqltests.harness.TempFolder;

/**
 * A query that runs on Sluice and on Flink SQL. Its script is {@code INSERT INTO results SELECT
 * ...}, under comments of three kinds:
 *
 * <ul>
 *   <li>{@code -- reads: a, b} lists the relations to load, in order;
 *   <li>{@code -- key: a, b} gives the key of a result that updates;
 *   <li>{@code -- flink: this => that} is a replacement that gives Flink's spelling.
 * </ul>
 */
public record SqlQuery(String name, String schema, String flinkSchema, String script) {
  /** A folder of the input, on which both engines first run off the clock, if it exists. */
  public static final String WARM_UP = "warm-up";

  private static final Pattern RELATION = Pattern.compile("CREATE (?:STREAM|TABLE) (\\w+)");

  /** The seconds from the start of the load until Sluice's result can be read. */
  public double time(SqlClient sluice, Path input) throws IOException, SQLException {
    if (Files.exists(input.resolve(WARM_UP))) {
      time(sluice, input.resolve(WARM_UP));
      sluice.run(
          RELATION
              .matcher(schema)
              .results()
              .map(found -> found.group(1))
              .collect(
                  Collectors.joining(", ", "DROP QUERY results_query; DROP TABLE results, ", "")));
    }
    sluice.run(schema);
    sluice.run(script);
    List<String> timed =
        List.of(
            sluice.run("SELECT name FROM sluice.streams WHERE event_time IS NOT NULL").split("; "));
    long start = System.nanoTime();
    for (String relation : names("reads")) {
      sluice.load(relation, input);
      if (timed.contains(relation)) {
        sluice.endInput(relation);
      }
    }
    sluice.await("results");
    return Figure.since(start);
  }

  public Figure result(SqlClient sluice, double seconds) throws SQLException {
    Measure.check("dead letters", 0, sluice.count("sluice.dead_letters"));
    return Figure.seconds(
        name, Engine.SLUICE, seconds, sluice.digest("SELECT * FROM results").toString());
  }

  public Figure onFlink(Flink flink, Engine engine, Path input) throws IOException {
    List<String> arguments = new ArrayList<>(List.of(input.toString(), flinkSchema, flinkSelect()));
    arguments.addAll(names("key"));
    try (TempFolder work = TempFolder.create()) {
      double seconds = flink.run("sql.SqlJob", work.path(), engine, Flink.cores(), arguments);
      Digest rows =
          Digest.ofFiles(work.path().resolve("added"))
              .minus(Digest.ofFiles(work.path().resolve("removed")));
      return Figure.seconds(name, engine, seconds, rows.toString());
    }
  }

  /** Runs on Sluice, and on the given back ends of Flink if peers are wanted. */
  public List<Figure> compare(Bench bench, Path input, Engine... peers)
      throws IOException, SQLException {
    List<Figure> figures = new ArrayList<>();
    try (SqlClient sluice = new SqlClient(bench.sluice())) {
      figures.add(result(sluice, time(sluice, input)));
    }
    if (bench.withPeers()) {
      for (Engine peer : peers) {
        figures.add(onFlink(bench.flink(), peer, input));
      }
    }
    return figures;
  }

  private String flinkSelect() {
    String select = script.substring(script.indexOf("\nSELECT"), script.lastIndexOf(';'));
    for (String replacement : comments("flink")) {
      String[] sides = replacement.split(" => ", 2);
      select = select.replace(sides[0], sides[1]);
    }
    return select;
  }

  private List<String> names(String kind) {
    return comments(kind).stream().flatMap(list -> Stream.of(list.split(", "))).toList();
  }

  private List<String> comments(String kind) {
    String prefix = "-- " + kind + ": ";
    return script
        .lines()
        .filter(line -> line.startsWith(prefix))
        .map(line -> line.substring(prefix.length()))
        .toList();
  }
}
