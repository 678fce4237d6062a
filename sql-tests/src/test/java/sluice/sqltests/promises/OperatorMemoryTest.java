package sluice.sqltests.promises;

import java.sql.Connection;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.OperatorLoad;

/**
 * Operators under loads that do not fit a heap of 256 MB. {@code -Dloads=join,hot} picks those
 * whose names hold one of the words, and {@code -Dloads=-} all of them.
 */
@Tag("slow")
class OperatorMemoryTest {
  /** One for each way of holding rows. {@code dev/benchmark growth} runs them all. */
  private static final String USUAL =
      "as-of-join-hot,tumble-fan-out,group-by-fan-out,range-over-wide,lanes-wide,keyed-target-wide,error-wide";

  @TestFactory
  Stream<DynamicTest> finishesInASmallHeap() {
    List<String> words = List.of(System.getProperty("loads", USUAL).split(","));
    return OperatorLoad.all().stream()
        .filter(load -> words.stream().anyMatch(load.name()::contains))
        .map(
            load ->
                DynamicTest.dynamicTest(
                    load.name(),
                    () -> {
                      try (ChildServer server = ChildServer.withSmallHeap();
                          Connection sluice = server.connect()) {
                        load.run(sluice, 1);
                      }
                    }));
  }
}
