package sluice.sqltests.schema;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sluice.values.stored.Stored;

/**
 * Guards the stored records. {@code current.txt} is their schema, which {@code -Dupdate} rewrites.
 * Each other file is that of a release, and never changes.
 */
class StoredSchemaTest {
  private static final Path FOLDER = Path.of("src/test/schemas");
  private static final Path CURRENT = FOLDER.resolve("current.txt");

  private static final StoredSchema SCHEMA = StoredSchema.of(documents());

  private static final String OLDER =
      """
      documents
        drawing: record Drawing

      record Drawing
        note: string?
        shapes: list of union Shape
        size: int = 1

      union Shape
        Circle: record Circle

      record Circle
        fill: enum Fill

      enum Fill
        NONE
      """;

  private static Map<String, Class<?>> documents() {
    Map<String, Class<?>> documents = new TreeMap<>();
    for (JavaClass type :
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(
                location -> !location.contains("/generated/") && !location.contains("Test"))
            .importPackages("sluice")) {
      if (type.isAnnotatedWith(Stored.class)) {
        String name = type.getAnnotationOfType(Stored.class).value();
        assertNull(documents.put(name, type.reflect()), "two documents are named " + name);
      }
    }
    return documents;
  }

  @Test
  void theRecordsOfEveryReleaseCanBeRead() throws IOException {
    try (Stream<Path> files = Files.list(FOLDER)) {
      List<Path> releases = files.filter(file -> !file.equals(CURRENT)).toList();
      assertFalse(releases.isEmpty(), "no release's schema is kept");
      for (Path release : releases) {
        assertEquals(
            List.of(),
            SCHEMA.breaks(StoredSchema.parse(Files.readString(release))),
            release.toString());
      }
    }
  }

  @Test
  void theSchemaIsCheckedIn() throws IOException {
    if (System.getProperty("update") != null) {
      Files.writeString(CURRENT, SCHEMA.text());
    }
    assertLinesMatch(
        Files.readString(CURRENT).lines(),
        SCHEMA.text().lines(),
        "A stored record has changed. If that is meant, run this test with -Dupdate.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          note: string?        | remark: string?             | record Drawing: note is gone
          note: string?        | note: string                | record Drawing: note reads differently
          note: string?        | note: string?;  hue: long   | record Drawing: hue is new
          int = 1              | int = 2                     | record Drawing: size reads differently
          int = 1              | string = 1                  | record Drawing: size was int, and is string
          list of              | map of                      | record Drawing: shapes was list of
          Circle:              | Disc:                       | union Shape: Circle is gone
          NONE                 | EMPTY                       | enum Fill: NONE is gone
          drawing:             | picture:                    | documents: drawing is gone
          note: string?        | note: dropped               |
          note: string?        | note: string?;  hue: long = 0;  tint: long? |
          record Circle        | record Figures.Round        |
          NONE                 | NONE;  SOLID                |
          """)
  void onlyChangesThatLoseNothingPass(String from, String to, @Nullable String problem) {
    List<String> breaks =
        StoredSchema.parse(OLDER.replace(from, to.replace(';', '\n')))
            .breaks(StoredSchema.parse(OLDER));
    assertEquals(problem == null ? 0 : 1, breaks.size(), breaks.toString());
    breaks.forEach(found -> assertTrue(found.startsWith(requireNonNull(problem)), found));
  }
}
