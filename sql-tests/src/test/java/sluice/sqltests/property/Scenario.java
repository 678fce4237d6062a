package sluice.sqltests.property;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;

/**
 * Some continuous queries, and what batch SQL says that their tables must hold.
 *
 * @param bounded whether no state is left after the final watermark
 */
record Scenario(String name, boolean bounded, String sql, List<Expectation> expectations) {
  record Expectation(String table, boolean ordered, String batchSql) {}

  static List<Scenario> all() {
    return Arrays.stream(resource("scenarios.sql").split("(?m)^-- scenario "))
        .skip(1)
        .map(Scenario::parse)
        .toList();
  }

  /** Its statements, with that parallelism for each {@code INSERT}. */
  String sql(int parallelism) {
    return parallelism == 1
        ? sql
        : sql.replaceAll(
            "(?m)^INSERT INTO (\\w+)",
            "CREATE QUERY $1_query WITH (parallelism = " + parallelism + ") AS $0");
  }

  static String resource(String name) {
    try (var in = Scenario.class.getResourceAsStream("/properties/" + name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static Scenario parse(String text) {
    String name = text.split("\\s")[0];
    List<String[]> parts =
        Arrays.stream(text.replace("$", name + "__").split("(?m)^-- expect "))
            .map(part -> part.split("\n", 2))
            .toList();
    return new Scenario(
        name,
        parts.get(0)[0].endsWith(" bounded"),
        parts.get(0)[1].strip(),
        parts.stream()
            .skip(1)
            .map(
                part ->
                    new Expectation(part[0].split(" ")[0], part[0].endsWith(" ordered"), part[1]))
            .toList());
  }
}
