package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Seeded {@link Simulation}s: {@code -Dhistories} of them, from {@code -DfirstSeed} on. */
class SimulationTest {
  @Test
  void historiesAgreeWithTheModel() {
    long first = Long.getLong("firstSeed", 1);
    List<Long> failed = new ArrayList<>();
    AssertionError firstFailure = null;
    for (long seed = first; seed < first + Long.getLong("histories", 60); seed++) {
      try {
        Simulation.run(seed);
      } catch (AssertionError failure) {
        failed.add(seed);
        firstFailure = firstFailure == null ? failure : firstFailure;
      }
    }
    if (firstFailure != null) {
      throw new AssertionError("These seeds fail: " + failed, firstFailure);
    }
  }

  /**
   * Two sessions drop one view, and a query is resumed while a reader waits for its fellow writer.
   */
  @Test
  void historiesThatHaveFoundFaults() {
    LongStream.of(175, 185).forEach(Simulation::run);
  }

  @Test
  void aSeedReplaysItsHistory() {
    assertEquals(Simulation.run(0), Simulation.run(0));
  }
}
