package sluice.benchmarks.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.benchmarks.nexmark.Nexmark;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;

class ReportTest {
  private final Scoreboard board = new Scoreboard();

  @Test
  void aRunOfSluiceAloneKeepsThePeersFiguresAndTheRestOfThePage(@TempDir Path root)
      throws Exception {
    Report report = Report.at(root, 0.5);
    board.update(List.of(route(Engine.SLUICE, 8, "same"), route(Engine.FLINK_HEAP, 6, "same")));
    report.write(board);
    assertEquals(
        "| 0.75 | at least 1.5 | **no** |",
        goal(Files.readString(report.page()), "`route`: speed over Flink on the heap"));
    Files.writeString(report.page(), "Before\n" + Files.readString(report.page()) + "After\n");

    Scoreboard later = Scoreboard.read(report.figures());
    later.update(
        List.of(
            route(Engine.SLUICE, 9, "same"),
            route(Engine.SLUICE, 1, "same"),
            route(Engine.SLUICE, 2, "same")));
    report.write(later);

    String page = Files.readString(report.page());
    assertEquals("| 3 | at least 1.5 | yes |", goal(page, "`route`: speed over Flink on the heap"));
    assertTrue(
        page.startsWith("Before\n") && page.endsWith("After\n") && !page.contains("0.75"), page);
    String chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(report.chart().toFile())
            .getDocumentElement()
            .getTextContent();
    assertTrue(chart.contains("route") && chart.contains("3x"), chart);
  }

  @Test
  void aFigureWhoseAnswerDiffersIsNotRecorded() {
    assertThrows(
        IllegalStateException.class,
        () ->
            board.update(
                List.of(route(Engine.SLUICE, 1, "wrong"), route(Engine.FLINK_HEAP, 6, "right"))));
    board.update(List.of(route(Engine.FLINK_HEAP, 6, "right")));
    assertThrows(
        IllegalStateException.class, () -> board.update(List.of(route(Engine.SLUICE, 1, "wrong"))));
    assertEquals(Optional.empty(), board.find("route", Engine.SLUICE));
  }

  @Test
  void nexmarksMeanIsGeometricAndNeedsEveryQuery() {
    List<String> names = Nexmark.names();
    for (int query = 0; query < names.size(); query++) {
      assertFalse(Markdown.of(board).contains("`nexmark`"));
      board.update(
          List.of(
              Figure.seconds(names.get(query), Engine.SLUICE, 1, ""),
              Figure.seconds(
                  names.get(query), Engine.FLINK_ROCKSDB, query % 2 == 0 ? 0.5 : 32, "")));
    }
    assertEquals("| 4 | at least 3 | yes |", goal(Markdown.of(board), "geometric mean"));
    assertEquals("| 0.5 | at least 1 | **no** |", goal(Markdown.of(board), "worst query"));
  }

  private static Figure route(Engine engine, double seconds, String answer) {
    return Figure.seconds("route", engine, seconds, answer);
  }

  /** The cells after a goal's title. */
  private static String goal(String page, String title) {
    int from = page.indexOf(title) + title.length();
    return page.substring(from, page.indexOf('\n', from)).replaceAll(" +", " ").strip();
  }
}
