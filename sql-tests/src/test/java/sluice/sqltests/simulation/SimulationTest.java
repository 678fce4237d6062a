package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Seeded {@link Simulation}s: {@code -Dhistories} of them, from {@code -DfirstSeed} on. */
class SimulationTest {
  @Test
  void historiesAgreeWithTheModel() {
    long first = Long.getLong("firstSeed", 1);
    LongStream.range(first, first + Long.getLong("histories", 60)).forEach(Simulation::run);
  }

  @Test
  void aSeedReplaysItsHistory() {
    assertEquals(Simulation.run(0), Simulation.run(0));
  }
}
