package sluice.benchmarks.nexmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Measure;
import sluice.benchmarks.run.SqlQuery;

/** A measure for each query in {@code benchmarks/nexmark}. */
public final class Nexmark {
  private static final String PREFIX = "nexmark-";
  private static final long EVENTS = 2_000_000;

  /** Its windows are of processing time, which Sluice lacks, and no two runs of it agree. */
  private static final int LEFT_OUT = 12;

  private Nexmark() {}

  public static List<String> names() {
    return measures().stream().map(Measure::name).toList();
  }

  public static List<Measure> measures() {
    return IntStream.rangeClosed(0, 22)
        .filter(number -> number != LEFT_OUT)
        .mapToObj(number -> measure("q" + number))
        .toList();
  }

  static SqlQuery query(Bench bench, String name) throws IOException {
    return new SqlQuery(
        PREFIX + name, read(bench, "schema"), read(bench, "schema.flink"), read(bench, name));
  }

  static Path input(Bench bench) throws IOException {
    return bench.input(
        "nexmark",
        folder -> {
          Generator.write(folder, bench.scaled(EVENTS));
          Generator.write(
              Files.createDirectory(folder.resolve(SqlQuery.WARM_UP)), bench.scaled(EVENTS / 10));
        });
  }

  private static Measure measure(String name) {
    return new Measure(
        PREFIX + name,
        bench ->
            query(bench, name)
                .compare(bench, input(bench), Engine.FLINK_HEAP, Engine.FLINK_ROCKSDB));
  }

  private static String read(Bench bench, String script) throws IOException {
    return Files.readString(bench.root().resolve("benchmarks/nexmark").resolve(script + ".sql"));
  }
}
