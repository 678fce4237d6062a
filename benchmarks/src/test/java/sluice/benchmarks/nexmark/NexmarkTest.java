package sluice.benchmarks.nexmark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Digest;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.SqlClient;
import sluice.server.cli.Main;

class NexmarkTest {
  private static final List<String> LAUNCHER =
      List.of(
          Path.of(System.getProperty("java.home"), "bin", "java").toString(),
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "-cp",
          System.getProperty("java.class.path"),
          Main.class.getName());

  @TempDir Path inputs;

  @ParameterizedTest
  @CsvSource({"q5, FLINK_HEAP", "q19, FLINK_ROCKSDB"})
  void sluiceAndFlinkAgree(String query, Engine flink) throws Exception {
    Bench bench = bench();
    List<Figure> figures = Nexmark.query(bench, query).compare(bench, Nexmark.input(bench), flink);
    assertEquals(List.of(Engine.SLUICE, flink), figures.stream().map(Figure::engine).toList());
    assertNotEquals(Digest.EMPTY.toString(), figures.get(0).answer());
    assertEquals(figures.get(1).answer(), figures.get(0).answer());
  }

  @Test
  void sluicePlansEveryQuery() throws Exception {
    Bench bench = bench();
    try (SqlClient sluice = new SqlClient(bench.sluice())) {
      sluice.run(Nexmark.query(bench, "q0").schema());
      for (String name : Nexmark.names()) {
        String plan =
            sluice.run(
                "EXPLAIN " + Nexmark.query(bench, name.substring(name.indexOf('q'))).script());
        assertTrue(plan.contains("results"), name + ": " + plan);
      }
    }
  }

  @Test
  void eventsComeInThePublishedProportions() throws IOException {
    Generator.write(inputs, 5000);
    assertEquals(100, Digest.ofFiles(inputs.resolve("person.csv")).rows());
    assertEquals(300, Digest.ofFiles(inputs.resolve("auction.csv")).rows());
    assertEquals(4600, Digest.ofFiles(inputs.resolve("bid.csv")).rows());
  }

  private Bench bench() {
    return new Bench(Path.of("..").toAbsolutePath(), LAUNCHER, inputs, 0.005, true);
  }
}
