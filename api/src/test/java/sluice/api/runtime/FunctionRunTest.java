package sluice.api.runtime;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import sluice.api.Collector;
import sluice.api.KeyedProcessFunction;
import sluice.api.ListState;
import sluice.api.ListStateDescriptor;
import sluice.api.MapState;
import sluice.api.MapStateDescriptor;
import sluice.api.OutputTag;
import sluice.api.Row;
import sluice.api.StateTtlConfig;
import sluice.api.TimeDomain;
import sluice.api.TimerService;
import sluice.api.Types;
import sluice.api.ValueState;
import sluice.api.ValueStateDescriptor;
import sluice.api.mapping.MappingException;

/** State, timers and their undoing, on cells in memory. */
class FunctionRunTest {
  private final Cells cells = Cells.inMemory();
  private final Script function = new Script();
  private final FunctionRun run = start(function);

  private interface Step {
    void run(TimerService timers) throws Exception;
  }

  /** Runs the step that it is given as a row. */
  private static final class Script extends KeyedProcessFunction<Integer, Step, Void> {
    final List<String> fired = new ArrayList<>();
    Step inTimer = timers -> {};

    @Override
    public void processElement(Step step, Context ctx, Collector<Void> out) throws Exception {
      step.run(ctx.timerService());
    }

    @Override
    public void onTimer(long time, OnTimerContext ctx, Collector<Void> out) throws Exception {
      fired.add(ctx.getCurrentKey() + "@" + time);
      inTimer.run(ctx.timerService());
    }
  }

  record Tree(
      String label, List<Tree> children, Map<TimeUnit, int[]> marks, Timestamp at, Row extra) {}

  @Test
  void mapAndListStateFollowAModelThroughFailedCalls() throws Exception {
    MapState<Integer, Integer> map =
        function
            .getRuntimeContext()
            .getMapState(new MapStateDescriptor<>("map", Types.INT, Types.INT));
    ListState<Integer> list =
        function.getRuntimeContext().getListState(new ListStateDescriptor<>("list", Types.INT));
    Map<Integer, Map<Integer, Integer>> maps = new HashMap<>();
    Map<Integer, List<Integer>> lists = new HashMap<>();
    Random random = new Random(1);
    for (int call = 0; call < 600; call++) {
      int key = random.nextInt(3) - 1;
      Map<Integer, Integer> entries = new TreeMap<>(maps.getOrDefault(key, Map.of()));
      List<Integer> elements = new ArrayList<>(lists.getOrDefault(key, List.of()));
      boolean fails = random.nextInt(4) == 0;
      Step step =
          timers -> {
            for (int change = random.nextInt(20); change > 0; change--) {
              change(random, map, entries, list, elements);
            }
            List<Map.Entry<Integer, Integer>> stored = new ArrayList<>();
            map.entries().forEach(stored::add);
            assertEquals(List.copyOf(entries.entrySet()), stored);
            assertEquals(entries.isEmpty(), map.isEmpty());
            assertIterableEquals(elements, list.get());
            if (fails) {
              throw new IOException();
            }
          };
      if (fails) {
        assertThrows(IOException.class, () -> call(key, step));
      } else {
        call(key, step);
        maps.put(key, entries);
        lists.put(key, elements);
      }
    }
  }

  private static void change(
      Random random,
      MapState<Integer, Integer> map,
      Map<Integer, Integer> entries,
      ListState<Integer> list,
      List<Integer> elements)
      throws Exception {
    int number = random.nextInt(200) - 100;
    int choice = random.nextInt(200);
    if (choice == 0) {
      map.clear();
      entries.clear();
      list.update(List.of(number));
      elements.clear();
      elements.add(number);
    } else if (choice == 1) {
      for (Iterator<Map.Entry<Integer, Integer>> each = map.iterator(); each.hasNext(); ) {
        Map.Entry<Integer, Integer> entry = each.next();
        if (entry.getKey() % 2 == 0) {
          each.remove();
        } else {
          entry.setValue(number);
        }
      }
      entries.keySet().removeIf(key -> key % 2 == 0);
      entries.replaceAll((key, old) -> number);
    } else if (choice < 60) {
      map.remove(number);
      entries.remove(number);
    } else {
      map.put(number, choice);
      entries.put(number, choice);
      list.add(number);
      elements.add(number);
    }
  }

  @Test
  void timersFireInOrderAndSeeWhatEarlierOnesDid() throws Exception {
    call(
        2,
        timers -> {
          for (long time : new long[] {30, 10, 10, -5, 40}) {
            timers.registerEventTimeTimer(time);
          }
        });
    call(1, timers -> timers.registerEventTimeTimer(10));
    assertThrows(
        IOException.class,
        () ->
            call(
                1,
                timers -> {
                  timers.deleteEventTimeTimer(10);
                  timers.registerEventTimeTimer(11);
                  throw new IOException();
                }));
    function.inTimer =
        timers -> {
          timers.deleteEventTimeTimer(30);
          timers.registerEventTimeTimer(20);
        };
    run.takeTimers(
        TimeDomain.EVENT_TIME, 35, timer -> assertDoesNotThrow(() -> run.processTimer(timer)));
    assertEquals(List.of("2@-5", "1@10", "2@10", "1@20", "2@20"), function.fired);
    // Those at 20 have set themselves again, and wait for the next round.
    assertEquals(20, start(new Script()).firstTimer(TimeDomain.EVENT_TIME));
  }

  @Test
  void aChainOfTimersEndsOnceTheWatermarkIsInfinite() throws Exception {
    call(1, timers -> timers.registerEventTimeTimer(0));
    function.inTimer = timers -> timers.registerEventTimeTimer(function.fired.size());
    List<Long> failed = new ArrayList<>();
    run.setWatermark(Long.MAX_VALUE);
    run.takeTimers(
        TimeDomain.EVENT_TIME,
        Long.MAX_VALUE,
        timer -> {
          try {
            run.processTimer(timer);
          } catch (Exception refused) {
            failed.add(timer.time());
          }
        });
    assertEquals(List.of(1000L), failed);
  }

  @Test
  void readingCanKeepStateAliveAndKeysThatNeverReturnAreRemoved() throws Exception {
    ValueStateDescriptor<Integer> descriptor = new ValueStateDescriptor<>("seen", Types.INT);
    descriptor.enableTimeToLive(
        StateTtlConfig.newBuilder(Duration.ofMillis(10)).updateTtlOnReadAndWrite().build());
    ValueState<Integer> seen = function.getRuntimeContext().getState(descriptor);
    call(-1, timers -> seen.update(7));
    for (int now = 0; now < 5000; now++) {
      run.setProcessingTime(now);
      call(now, timers -> seen.update(1));
      call(-1, timers -> assertEquals(7, seen.value()));
    }
    call(4990, timers -> assertEquals(1, seen.value()));
    call(4989, timers -> assertNull(seen.value()));
    assertTrue(cells.read(new byte[0], new byte[] {-1}, 5000).size() < 200);
  }

  @Test
  void nestedTypesSurviveARestartAndAChangedOneIsRefused() throws Exception {
    Tree leaf =
        new Tree(
            null,
            List.of(),
            null,
            Timestamp.from(Instant.ofEpochSecond(-1, 7)),
            Row.of(1, null, List.of("x")));
    Tree tree =
        new Tree("root", List.of(leaf), Map.of(TimeUnit.DAYS, new int[] {1, 2}), null, null);
    call(
        1,
        timers ->
            function
                .getRuntimeContext()
                .getState(new ValueStateDescriptor<>("tree", Tree.class))
                .update(tree));
    Script again = new Script();
    Step check =
        timers -> {
          Tree read =
              again
                  .getRuntimeContext()
                  .getState(new ValueStateDescriptor<>("tree", Tree.class))
                  .value();
          assertEquals(List.of(leaf), read.children());
          assertArrayEquals(new int[] {1, 2}, read.marks().get(TimeUnit.DAYS));
        };
    start(again).processElement(0, check, 1, null);
    assertTrue(
        assertThrows(
                MappingException.class,
                () ->
                    again
                        .getRuntimeContext()
                        .getState(new ValueStateDescriptor<>("tree", Types.LONG)))
            .getMessage()
            .startsWith("state \"tree\" is stored as"));
  }

  private void call(int key, Step step) throws Exception {
    run.processElement(0, step, key, null);
  }

  private FunctionRun start(Script script) {
    Outputs none =
        new Outputs() {
          @Override
          public void collect(Object value) {}

          @Override
          public void output(OutputTag<?> tag, Object value) {}

          @Override
          public void keep() {}

          @Override
          public void undo() {}
        };
    FunctionRun started = new FunctionRun(script, FunctionType.of(script), cells, none);
    assertDoesNotThrow(started::open);
    return started;
  }
}
