package sluice.sqltests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.ExtendWith;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.Tool;
import sluice.sqltests.kafka.TestBroker;

/**
 * Types the {@code sql} blocks of each page into psql, on a fresh server. A {@code text} block
 * straight after one is what its last statement prints, with or without the count of rows. A
 * statement may fail only if that block shows its error. {@code -Dpage=name} picks pages. The psql
 * variable {@code brokers} is the address of a broker, for a page that uses it.
 */
@ExtendWith(TestBroker.Shared.class)
class DocumentationTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern EXAMPLE =
      Pattern.compile("(?ms)^```sql\\n(.*?)^```\\n(?:\\s*^```text\\n(.*?)^```)?");
  private static final Pattern STATEMENT =
      Pattern.compile("(?ms)\\S.*?(?:FROM STDIN.*?^\\\\\\.|;[ ]*(?:--[^\\n]*)?)$");
  private static final Pattern ROW_COUNT = Pattern.compile("(?m)^\\(\\d+ rows?\\)$");
  private static final String DIVIDER = "<end of statement>";

  /** The output is null if the page does not show it. */
  private record Example(String sql, @Nullable String output) {}

  @TestFactory
  Stream<DynamicTest> pages(TestBroker broker) throws IOException {
    Tool.require("psql", "psql", "--version");
    try (Stream<Path> docs = Files.walk(ROOT.resolve("docs"))) {
      List<Path> pages =
          Stream.concat(Stream.of(ROOT.resolve("README.md")), docs.sorted())
              .filter(
                  page ->
                      page.toString().endsWith(".md")
                          && Files.exists(page)
                          && page.toString().contains(System.getProperty("page", "")))
              .toList();
      return pages.stream()
          .map(page -> dynamicTest(ROOT.relativize(page).toString(), () -> check(page, broker)));
    }
  }

  private static void check(Path page, TestBroker broker) throws IOException {
    List<Example> examples = examples(page);
    List<String> outputs = examples.isEmpty() ? List.of() : run(examples, broker);
    assertEquals(
        examples.size(), outputs.size(), () -> page + " has an unfinished statement: " + outputs);
    for (int index = 0; index < examples.size(); index++) {
      String expected = examples.get(index).output();
      String actual = outputs.get(index);
      String where = page.getFileName() + ": " + examples.get(index).sql() + "\n";
      if (expected == null) {
        assertFalse(actual.lines().anyMatch(line -> line.startsWith("ERROR:")), where + actual);
      } else {
        assertEquals(
            trim(expected),
            trim(
                ROW_COUNT.matcher(expected).find()
                    ? actual
                    : ROW_COUNT.matcher(actual).replaceAll("")),
            where);
      }
    }
  }

  private static List<Example> examples(Path page) throws IOException {
    List<Example> examples = new ArrayList<>();
    for (Matcher block = EXAMPLE.matcher(Files.readString(page)); block.find(); ) {
      String sql = block.group(1);
      Matcher statement = STATEMENT.matcher(sql);
      boolean more = statement.find();
      assertTrue(
          more && STATEMENT.matcher(sql).replaceAll("").replaceAll("--.*", "").isBlank(),
          () -> page + " lacks a semicolon: " + sql);
      while (more) {
        String text = statement.group();
        more = statement.find();
        examples.add(new Example(text, more ? null : block.group(2)));
      }
    }
    return examples;
  }

  private static List<String> run(List<Example> examples, TestBroker broker) throws IOException {
    boolean usesKafka = examples.stream().anyMatch(example -> example.sql().contains(":'brokers'"));
    try (EmbeddedServer server = new EmbeddedServer();
        Tool psql =
            Tool.start(
                "psql",
                "-X",
                "--set=brokers=" + (usesKafka ? broker.address() : ""),
                server.url())) {
      for (Example example : examples) {
        psql.type(example.sql() + "\n\\echo " + DIVIDER + "\n");
      }
      return List.of(psql.finish(0).split(DIVIDER));
    }
  }

  private static String trim(String output) {
    return output
        .lines()
        .map(String::stripTrailing)
        .collect(Collectors.joining("\n"))
        .replaceAll("^\\n+|\\n+$", "");
  }
}
