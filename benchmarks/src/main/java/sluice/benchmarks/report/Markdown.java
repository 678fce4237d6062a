package sluice.benchmarks.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;

/** The goals and the figures as Markdown. What has not been measured is left out. */
public final class Markdown {
  private Markdown() {}

  public static String of(Scoreboard results) {
    List<List<String>> goals =
        new ArrayList<>(List.of(List.of("Goal", "Measured", "Bound", "Met")));
    for (Goal goal : Goal.ALL) {
      double value = goal.value().applyAsDouble(results);
      if (!Double.isNaN(value)) {
        goals.add(
            List.of(
                goal.title(),
                number(value),
                (goal.isFloor() ? "at least " : "at most ") + number(goal.bound()),
                goal.isMetBy(value) ? "yes" : "**no**"));
      }
    }
    List<List<String>> figures = new ArrayList<>(List.of(row("Figure", Engine::title)));
    for (String name : results.names()) {
      figures.add(
          row(
              "`" + name + "`",
              engine ->
                  results.find(name, engine).map(figure -> cell(figure, results)).orElse("")));
    }
    return markdown(goals) + "\n" + markdown(figures);
  }

  /** Three significant digits. */
  public static String number(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(3)).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }

  private static List<String> row(String first, Function<Engine, String> cell) {
    return Stream.concat(Stream.of(first), Stream.of(Engine.values()).map(cell)).toList();
  }

  private static String cell(Figure figure, Scoreboard results) {
    String text = number(figure.value()) + " " + figure.unit();
    return figure.engine() == Engine.SLUICE
        ? text
        : text + " (" + number(results.speedup(figure.name(), figure.engine())) + "x)";
  }

  private static String markdown(List<List<String>> rows) {
    List<StringBuilder> lines =
        Stream.generate(() -> new StringBuilder("|")).limit(rows.size() + 1L).toList();
    for (int column = 0; column < rows.get(0).size(); column++) {
      List<String> cells = new ArrayList<>();
      for (List<String> row : rows) {
        cells.add(row.get(column));
      }
      int width = cells.stream().mapToInt(String::length).max().orElseThrow();
      cells.add(1, "-".repeat(width));
      for (int line = 0; line < lines.size(); line++) {
        lines.get(line).append(String.format(" %-" + width + "s |", cells.get(line)));
      }
    }
    return String.join("\n", lines) + "\n";
  }
}
