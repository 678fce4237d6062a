package sluice.values.resolve;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sluice.values.function.SqlFunction;
import sluice.values.function.SqlOrdering;
import sluice.values.function.text.StringFunctions;

/** Keeps docs/functions.md equal to the descriptions of the functions. */
class FunctionManualTest {
  private static final Path PAGE = Path.of("..", "docs", "functions.md");

  /** The headings, by the packages that hold the functions. Any other package heads its own. */
  private static final Map<String, String> HEADINGS =
      Map.of(
          "compare",
          "Comparison",
          "number",
          "Numbers",
          "text",
          "Text and bytes",
          "pattern",
          "Text patterns",
          "time",
          "Dates and times",
          "template",
          "Formatting templates",
          "json",
          "JSON",
          "jsonpath",
          "JSON paths",
          "collection",
          "Arrays and series");

  private static final String INTRODUCTION =
      """
      # Functions and operators

      <!-- Generated from the @SqlFunction annotations. To update it, run
           mvn -Dquick -pl values test -Dtest=FunctionManualTest -Dupdate -->

      Each behaves as in PostgreSQL 15, but for the [differences](types.md#differences-from-postgresql). A NULL argument gives NULL unless
      the description says otherwise.

      | In a signature | Means |
      |---|---|
      | `a\\|b` | either name, or either type |
      | `text='x'` | an argument that may be left out, and its default |
      | `any...` | one or more arguments |
      | `widest` | the wider of the argument types |
      | `setof` | rows, for use in `FROM` or in the select list |
      """;

  @Test
  void theManualIsCurrent() throws IOException {
    if (System.getProperty("update") != null) {
      Files.writeString(PAGE, manual());
    }
    assertTrue(
        manual().equals(Files.readString(PAGE)),
        "docs/functions.md is out of date; its first lines say how to update it");
  }

  private static String manual() {
    Map<String, Set<String>> sections = new TreeMap<>();
    for (Routine routine : Functions.all()) {
      String name = routine.method().getDeclaringClass().getPackageName().replaceAll(".*\\.", "");
      sections
          .computeIfAbsent(
              HEADINGS.getOrDefault(name, StringFunctions.capitalize(name)),
              heading -> new TreeSet<>())
          .addAll(rows(routine.method()));
    }
    StringBuilder page = new StringBuilder(INTRODUCTION);
    sections.forEach(
        (heading, rows) -> {
          page.append("\n## ").append(heading).append("\n\n| Signature | Gives |\n|---|---|\n");
          rows.forEach(page::append);
        });
    return page.toString();
  }

  private static List<String> rows(Method method) {
    SqlFunction function = method.getAnnotation(SqlFunction.class);
    if (function != null) {
      return List.of(row(Stream.of(function.value()), function.doc()));
    }
    return Stream.of(method.getAnnotation(SqlOrdering.class).value())
        .map(
            pair ->
                row(
                    Stream.of("=(" + pair + ") -> bool"),
                    "Equality; also `<>`, `<`, `<=`, `>` and `>=`."))
        .toList();
  }

  private static String row(Stream<String> signatures, String doc) {
    String cell =
        signatures
            .map(FunctionManualTest::readable)
            .collect(Collectors.joining("`<br>`", "`", "`"));
    return "| " + cell.replace("|", "\\|") + " | " + doc.replace("|", "\\|") + " |\n";
  }

  /** Writes an operator before or between its operands. */
  private static String readable(String signature) {
    String written =
        signature
            .replaceFirst("^([^\\w(]+)\\(([^,]+), (.+)\\) -> ", "$2 $1 $3 → ")
            .replaceFirst("^([^\\w(]+)\\((.+)\\) -> ", "$1 $2 → ");
    return written.replace(") -> ", ") → ");
  }
}
