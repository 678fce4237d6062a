package sluice.flinktests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import sluice.flinktests.Logic.Event;

/**
 * Holds every output of the {@link Logic} on Sluice to that on Flink, for a seeded history with
 * late rows.
 */
@Timeout(300)
class SameAsFlinkTest {
  @Test
  void allSixFunctionsEmitWhatTheyDoOnFlink(@TempDir Path folder) throws Exception {
    List<Event> history = history(new Random(Long.getLong("seed", 1)));
    Map<String, List<String>> flink = OnFlink.run(history);
    assertEquals(13, flink.size(), "every output must have rows: " + flink.keySet());
    Map<String, List<String>> sluice = OnSluice.run(history, flink.keySet(), folder);
    // Timers and windows of one time have no order among keys.
    flink.forEach(
        (name, rows) ->
            assertIterableEquals(
                rows.stream().sorted().toList(),
                sluice.get(name).stream().sorted().toList(),
                name));
  }

  /** Times are whole seconds, since Flink closes a window one millisecond before its end. */
  private static List<Event> history(Random random) {
    List<Event> history = new ArrayList<>();
    for (int id = 0; id < 6000; id++) {
      Event event = new Event();
      event.setId(id);
      event.setUserName("user" + random.nextInt(12));
      event.setAmount(random.nextInt(6));
      event.setTs(1000L * (100 + id / 2 - random.nextInt(random.nextInt(8) == 0 ? 25 : 3)));
      history.add(event);
    }
    return history;
  }
}
