package sluice.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The files that a run updates: the figures, and the chart and the page that are made from them.
 */
public record Report(Path figures, Path chart, Path page) {
  private static final String START = "<!-- dev/benchmark writes from here -->\n";
  private static final String END = "<!-- to here -->\n";

  /** Only the full scale reaches the manual. Each other scale has figures of its own. */
  public static Report at(Path root, double scale) throws IOException {
    if (scale == 1) {
      return new Report(
          root.resolve("benchmarks/results.tsv"),
          root.resolve("docs/performance.svg"),
          root.resolve("docs/performance.md"));
    }
    Path folder = Files.createDirectories(root.resolve("target/benchmark/scale-" + scale));
    return new Report(
        folder.resolve("results.tsv"),
        folder.resolve("performance.svg"),
        folder.resolve("performance.md"));
  }

  public void write(Scoreboard results) throws IOException {
    results.write(figures);
    Files.writeString(chart, Chart.of(results));
    String text = Files.exists(page) ? Files.readString(page) : START + END;
    int start = text.indexOf(START);
    int end = text.indexOf(END);
    if (start < 0 || end < start) {
      throw new IOException(
          page + " lacks the lines that mark the place of the figures:\n" + START + END);
    }
    Files.writeString(
        page,
        text.substring(0, start)
            + START
            + "\n![Sluice's speed over each peer's]("
            + chart.getFileName()
            + ")\n\n"
            + Markdown.of(results)
            + "\n"
            + text.substring(end));
  }
}
