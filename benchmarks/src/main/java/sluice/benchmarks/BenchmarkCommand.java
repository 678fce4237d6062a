package sluice.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import sluice.benchmarks.report.Markdown;
import sluice.benchmarks.report.Report;
import sluice.benchmarks.report.Scoreboard;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.Measure;
import sluice.sqltests.harness.TempFolder;

/** The command behind {@code dev/benchmark}, which runs it in the root of the checkout. */
@Command(
    name = "dev/benchmark",
    description = "Times Sluice beside Flink and PostgreSQL, and compares their results.")
public final class BenchmarkCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "NAME",
      description = "A measure, or a family such as nexmark. The default is all.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--scale",
      paramLabel = "F",
      description = "Multiplies every size. Only 1, the default, updates the manual.")
  private double scale = 1;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "Takes the median of N runs (default 1). With 0, only reports.")
  private int runs = 1;

  @Option(
      names = "--no-peers",
      description = "Runs Sluice alone, and compares it with the peers' recorded figures.")
  private boolean withoutPeers;

  @Option(
      names = "--launcher",
      paramLabel = "FILE",
      description = "Runs this in place of ./sluice, such as another checkout's.")
  private String launcher = "./sluice";

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new BenchmarkCommand()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    if (!(scale > 0) || runs < 0) {
      throw refusal("--scale must be above 0, and --runs at least 0");
    }
    List<Measure> measures =
        names.isEmpty()
            ? Measures.ALL
            : names.stream().flatMap(name -> find(name).stream()).distinct().toList();
    Path root = Path.of("").toAbsolutePath();
    Report report = Report.at(root, scale);
    Scoreboard results = Scoreboard.read(report.figures());
    List<String> failed = new ArrayList<>();
    try (TempFolder inputs = TempFolder.create()) {
      Bench bench = new Bench(root, List.of(launcher), inputs.path(), scale, !withoutPeers);
      for (Measure measure : measures) {
        try {
          results.update(repeat(measure, bench));
        } catch (Exception | AssertionError failure) {
          System.err.println(measure.name() + " failed: " + failure);
          failed.add(measure.name());
        }
        report.write(results);
      }
    }
    System.out.println(
        "\n" + Markdown.of(results) + "\nThe chart is " + root.relativize(report.chart()));
    if (!failed.isEmpty()) {
      System.err.println(
          "These failed, and any figures shown for them are from an earlier run: "
              + String.join(" ", failed));
    }
    return failed.isEmpty() ? 0 : 1;
  }

  private List<Figure> repeat(Measure measure, Bench bench) throws Exception {
    List<Figure> figures = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      for (Figure figure : measure.trial().run(bench)) {
        System.err.printf(
            "%-22s %-18s %7s %s  %s%n",
            figure.name(),
            figure.engine().title(),
            Markdown.number(figure.value()),
            figure.unit(),
            figure.answer());
        figures.add(figure);
      }
    }
    return figures;
  }

  private List<Measure> find(String name) {
    List<Measure> found = Measures.named(name);
    if (found.isEmpty()) {
      throw refusal(
          "No measure is named "
              + name
              + ". There are: "
              + Measures.ALL.stream().map(Measure::name).collect(Collectors.joining(" ")));
    }
    return found;
  }

  private static ParameterException refusal(String message) {
    return new ParameterException(new CommandLine(new BenchmarkCommand()), message);
  }
}
