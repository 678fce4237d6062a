package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Seeded {@link Simulation}s: {@code -Dhistories} of them, from {@code -DfirstSeed} on. */
class SimulationTest {
  /** A long run outlasts the usual limit. A history that hangs is reported by the simulation. */
  @Test
  @Timeout(value = 3, unit = TimeUnit.HOURS)
  void historiesAgreeWithTheModel() {
    requireNone(
        Simulation.run(Long.getLong("firstSeed", 1), Long.getLong("histories", 100), trace -> {}));
  }

  /** In this history a resumed query writes dead letters ahead of a reader's barrier. */
  @Test
  void aReaderSeesNoLaterCommitInTheTablesOfAnUnrelatedQuery() {
    requireNone(Simulation.run(3503, 1, trace -> {}));
  }

  @Test
  void aSeedReplaysItsHistoryWithoutTheSeedsBeforeIt() {
    List<List<String>> together = new ArrayList<>();
    requireNone(Simulation.run(0, 4, together::add));
    List<List<String>> alone = new ArrayList<>();
    LongStream.range(0, 4).forEach(seed -> requireNone(Simulation.run(seed, 1, alone::add)));
    assertEquals(together, alone);
  }

  private static void requireNone(SortedMap<Long, AssertionError> failures) {
    if (!failures.isEmpty()) {
      throw new AssertionError(
          "These seeds fail: " + failures.keySet(), failures.get(failures.firstKey()));
    }
  }
}
