package sluice.api.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import sluice.api.Collector;
import sluice.api.KeyedCoProcessFunction;
import sluice.api.KeyedProcessFunction;
import sluice.api.OutputTag;
import sluice.api.ProcessFunction;
import sluice.api.ProcessWindowFunction;
import sluice.api.TimeDomain;
import sluice.api.TimeWindow;
import sluice.api.Tuple2;
import sluice.api.Types;

/** The harness, as a user's test would use it. */
class FunctionHarnessTest {
  private static final OutputTag<String> NOTES = new OutputTag<>("notes") {};

  @Test
  void aCallThatThrowsLeavesNoOutputAndAnObjectMayBeUsedAgain() throws Exception {
    var harness =
        FunctionHarness.of(
            new ProcessFunction<Integer, Tuple2<Integer, Long>>() {
              private final Tuple2<Integer, Long> pair = new Tuple2<>();

              @Override
              public void processElement(
                  Integer value, Context ctx, Collector<Tuple2<Integer, Long>> out) {
                ctx.output(NOTES, "saw " + value);
                pair.setFields(6 / value, ctx.timestamp());
                out.collect(pair);
              }
            });
    harness.processElement(2, 100);
    assertThrows(ArithmeticException.class, () -> harness.processElement(0));
    harness.processElement(3);
    assertEquals(List.of(Tuple2.of(3, 100L), Tuple2.of(2, null)), harness.getOutput());
    assertEquals(List.of("saw 2", "saw 3"), harness.getSideOutput(NOTES));
  }

  @Test
  void processingTimeFiresTimersThatTheOtherInputCanDelete() throws Exception {
    var harness =
        FunctionHarness.of(
            new KeyedCoProcessFunction<String, String, Character, Void>() {
              @Override
              public void processElement1(String name, Context ctx, Collector<Void> out) {
                ctx.timerService().registerProcessingTimeTimer(50);
              }

              @Override
              public void processElement2(Character name, Context ctx, Collector<Void> out) {
                ctx.timerService().deleteProcessingTimeTimer(50);
              }

              @Override
              public void onTimer(long time, OnTimerContext ctx, Collector<Void> out) {
                ctx.output(
                    NOTES, ctx.getCurrentKey() + " " + ctx.timeDomain() + " " + ctx.timestamp());
              }
            },
            name -> name,
            String::valueOf);
    harness.processElement("a");
    harness.processElement("b");
    harness.processElement2('a');
    harness.setProcessingTime(49);
    assertEquals(OptionalLong.of(50), harness.nextTimer(TimeDomain.PROCESSING_TIME));
    harness.setProcessingTime(50);
    assertEquals(List.of("b PROCESSING_TIME null"), harness.getSideOutput(NOTES));
  }

  @Test
  void everyTimerFiresUnderTheInfiniteWatermark() throws Exception {
    var harness =
        FunctionHarness.of(
            new KeyedProcessFunction<String, Long, Long>() {
              @Override
              public void processElement(Long time, Context ctx, Collector<Long> out) {
                ctx.timerService().registerEventTimeTimer(time);
              }

              @Override
              public void onTimer(long time, OnTimerContext ctx, Collector<Long> out) {
                out.collect(time);
                if (time > 1) {
                  ctx.timerService().registerEventTimeTimer(1);
                }
              }
            },
            time -> "");
    harness.processElement(Long.MAX_VALUE);
    harness.processWatermark(Long.MAX_VALUE);
    harness.processElement(5L);
    assertEquals(List.of(Long.MAX_VALUE, 1L, 5L, 1L), harness.getOutput());
  }

  @Test
  void aWindowIsSplitByKey() throws Exception {
    var harness =
        FunctionHarness.of(
            new ProcessWindowFunction<Integer, String, Boolean, TimeWindow>() {
              @Override
              public void process(
                  Boolean even, Context context, Iterable<Integer> numbers, Collector<String> out) {
                out.collect(even + " " + numbers + " " + context.currentWatermark());
              }
            },
            number -> number % 2 == 0);
    harness.processWindow(new TimeWindow(0, 10), List.of(1, 2, 3));
    assertEquals(List.of("false [1, 3] 10", "true [2] 10"), harness.getOutput());
  }

  @Test
  void aTagNeedsOneType() throws Exception {
    assertThrows(IllegalArgumentException.class, () -> new OutputTag<String>("untyped"));
    assertEquals(Types.LIST(Types.INT), new OutputTag<List<Integer>>("lists") {}.getTypeInfo());
    var harness =
        FunctionHarness.of(
            new ProcessFunction<Long, Long>() {
              @Override
              public void processElement(Long value, Context ctx, Collector<Long> out) {
                ctx.output(new OutputTag<>("notes", Long.class), value);
              }
            });
    assertEquals(
        "two tags are named \"notes\", of types String and Long",
        assertThrows(IllegalArgumentException.class, () -> harness.processElement(1L))
            .getMessage());
  }
}
