package sluice.benchmarks.run;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import sluice.sqltests.harness.Tool;

/** Starts the jobs of the module {@code flink-peer}, each in a fresh JVM. */
public record Flink(Path build) {
  public static int cores() {
    return Runtime.getRuntime().availableProcessors();
  }

  /** Runs a job that leaves its output in the work folder, and returns its seconds. */
  public double run(String job, Path work, Engine engine, int parallelism, List<String> arguments)
      throws IOException {
    Path libraries = build.resolve("classpath");
    if (!Files.exists(libraries)) {
      throw new IOException("Flink's side is not built: run mvn -pl benchmarks/flink-peer compile");
    }
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseParallelGC",
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:+UseTransparentHugePages",
                "-XX:MaxRAMPercentage=40",
                "-Djava.io.tmpdir=" + work,
                "-cp",
                build.resolve("classes") + File.pathSeparator + Files.readString(libraries),
                "sluice.peer." + job,
                work.toString(),
                engine == Engine.FLINK_ROCKSDB ? "rocksdb" : "hashmap",
                Integer.toString(parallelism)));
    command.addAll(arguments);
    String output = Tool.run(command.toArray(String[]::new));
    return Long.parseLong(output.substring(output.lastIndexOf('\n') + 1)) / 1e3;
  }
}
