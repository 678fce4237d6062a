package sluice.benchmarks.run;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongFunction;
import sluice.sqltests.harness.Tool;
import sluice.values.Lists;

/**
 * Where and how the measures run.
 *
 * @param root the checkout
 * @param launcher the words of the command that runs Sluice
 * @param inputs the folder of generated input, which measures share
 * @param scale the factor on every measure's size
 * @param withPeers whether Flink and PostgreSQL run too
 */
public record Bench(
    Path root, List<String> launcher, Path inputs, double scale, boolean withPeers) {
  /** Fills a folder with input files. */
  public interface Input {
    void write(Path folder) throws IOException;
  }

  public long scaled(long size) {
    return Math.max(1, Math.round(size * scale));
  }

  public LaunchedServer sluice(String... javaOptions) {
    return new LaunchedServer(launcher, List.of(javaOptions));
  }

  /** A server that has a Flink cluster. */
  public LaunchedServer sluiceWith(String cluster) {
    return new LaunchedServer(
        Lists.concat(List.of("env", "SLUICE_FLINK=" + cluster), launcher), List.of());
  }

  public Flink flink() {
    return new Flink(root.resolve("benchmarks/flink-peer/target"));
  }

  /** The folder of the input of this name, which is written when it is first asked for. */
  public Path input(String name, Input input) throws IOException {
    Path folder = inputs.resolve(name);
    if (!Files.exists(folder)) {
      Path partial = Files.createTempDirectory(inputs, name);
      input.write(partial);
      // Otherwise the first engine to run would share the disk with these writes.
      Tool.run("sync");
      Files.move(partial, folder);
    }
    return folder;
  }

  /** An input of one relation, whose lines are made from their numbers. */
  public Path input(String name, String relation, long rows, LongFunction<String> line)
      throws IOException {
    return input(
        name + "-" + rows,
        folder -> {
          try (Writer file = Files.newBufferedWriter(folder.resolve(relation + ".csv"))) {
            for (long row = 0; row < rows; row++) {
              file.append(line.apply(row)).append('\n');
            }
          }
        });
  }
}
