package sluice.sqltests.slt;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import sluice.sqltests.harness.ChildServer;

/**
 * Cases that do not fit a heap of 256 MB. {@code -Dslt=word} picks those whose name holds the word.
 */
@Tag("slow")
class MemoryTest {
  @TestFactory
  List<DynamicTest> cases() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Path file : SltTest.files(Path.of("src/test/resources/memory"))) {
      Case subject = Case.read(file);
      tests.add(
          DynamicTest.dynamicTest(
              file.getFileName().toString(),
              () -> CaseRun.check(subject, Variant.PLAIN, ChildServer.withSmallHeap())));
    }
    return tests;
  }
}
