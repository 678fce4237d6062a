package sluice.sqltests.slt;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Runs the cases. {@code -Dslt=a,b} picks those whose path holds one of the words, and {@code
 * -Dvariant=plain} picks variants.
 */
class SltTest {
  private static final Path CASES = Path.of("src/test/resources/cases");

  @TestFactory
  List<DynamicTest> cases() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Path file : files(CASES)) {
      Case subject = Case.read(file);
      for (Variant variant :
          subject.isStreaming() ? Variant.values() : new Variant[] {Variant.PLAIN}) {
        if (isChosen("variant", variant.label())) {
          tests.add(
              dynamicTest(
                  CASES.relativize(file) + " " + variant.label(),
                  file.toUri(),
                  () -> CaseRun.check(subject, variant, variant.start(subject))));
        }
      }
    }
    assertFalse(tests.isEmpty(), "No case matches");
    return tests;
  }

  static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      return paths
          .filter(
              path ->
                  path.toString().endsWith(".slt")
                      && isChosen("slt", folder.relativize(path).toString()))
          .sorted()
          .toList();
    }
  }

  private static boolean isChosen(String property, String name) {
    return Stream.of(System.getProperty(property, "").split(",")).anyMatch(name::contains);
  }
}
