package sluice.engine.grid;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Timestamps;

/** Checks the grid's answers against each other, around changes of zones' clocks. */
class WindowGridTest {
  private static final long MINUTE = Timestamps.MINUTE;

  @ParameterizedTest
  @CsvSource({
    "Europe/Berlin, 2026-03-29T01:00:00Z",
    "Europe/Berlin, 2026-10-25T01:00:00Z",
    "Australia/Lord_Howe, 2026-04-04T15:00:00Z",
    "Australia/Lord_Howe, 2026-10-03T15:30:00Z",
    "America/Havana, 2026-11-01T05:00:00Z",
    "America/Sao_Paulo, 2017-10-15T03:00:00Z",
    "Pacific/Apia, 2011-12-30T10:00:00Z",
    "Asia/Kathmandu, 1985-12-31T18:30:00Z"
  })
  void everyWindowOfARowHoldsItAndStartsOnTheClock(String zone, String change) {
    long at = Instant.parse(change).getEpochSecond() * Timestamps.SECOND;
    for (long step :
        new long[] {15 * MINUTE, 45 * MINUTE, 60 * MINUTE, 120 * MINUTE, Timestamps.DAY}) {
      check(new WindowSpec(WindowSpec.Shape.TUMBLE, step, step, 0, zone, null), at);
      check(new WindowSpec(WindowSpec.Shape.HOP, 3 * step, step, 0, zone, null), at);
      check(new WindowSpec(WindowSpec.Shape.CUMULATE, 4 * step, step, 0, zone, null), at);
    }
  }

  private static void check(WindowSpec spec, long change) {
    WindowGrid grid = new WindowGrid(spec);
    ZoneId zone = ZoneId.of(spec.zone());
    long held = Long.MIN_VALUE;
    for (long time = change - 5 * spec.size();
        time < change + 5 * spec.size();
        time += spec.step() / 3) {
      String where = spec + " at " + Instant.ofEpochSecond(time / Timestamps.SECOND);
      assertTrue(grid.sliceStart(time) <= time && time < grid.sliceEnd(time), where);
      assertEquals(grid.firstEnd(time), grid.firstEnd(grid.sliceStart(time)), where);
      assertEquals(grid.lastEnd(time), grid.lastEnd(grid.sliceEnd(time) - 1), where);
      assertTrue(grid.earliestOpenStart(time) >= held, where);
      held = grid.earliestOpenStart(time);
      int windows = 0;
      for (long end = grid.firstEnd(time); end != WindowGrid.NONE; end = grid.nextEnd(time, end)) {
        long start = grid.start(end);
        assertTrue(held <= start && start <= time && time < end, where);
        assertTrue(
            start == change || Math.floorMod(Timestamps.toLocal(start, zone), spec.step()) == 0,
            where);
        windows++;
      }
      assertTrue(grid.isTumbling() ? windows == 1 : windows > 0, where);
    }
  }
}
