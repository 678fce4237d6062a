package sluice.flinktests;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.streaming.api.windowing.assigners.SlidingEventTimeWindows;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.util.OutputTag;
import sluice.flinktests.Logic.Event;

/** Runs the logic as a Flink job. */
final class OnFlink {
  private static final OutputTag<Event> LATE = new OutputTag<Event>("late") {};

  /**
   * The job runs in this process, but on copies of its functions, so it can only report to a static
   * field.
   */
  private static final Queue<Map.Entry<String, String>> EMITTED = new ConcurrentLinkedQueue<>();

  private OnFlink() {}

  /** The rows of each output, as text. */
  static Map<String, List<String>> run(List<Event> history) throws Exception {
    StreamExecutionEnvironment job = StreamExecutionEnvironment.createLocalEnvironment(1);
    DataStream<Event> events =
        job.fromData(history)
            .assignTimestampsAndWatermarks(
                WatermarkStrategy.<Event>forGenerator(context -> new AfterEveryRow())
                    .withTimestampAssigner((event, earlier) -> event.getTs()));
    DataStream<Event> small = events.filter(event -> event.getAmount() < 3);
    DataStream<Event> large = events.filter(event -> event.getAmount() >= 3);
    keep("split", events.process(new Logic.Split()), Logic.BEHIND);
    keep("timeouts", events.keyBy(Event::getUserName).process(new Logic.Timeouts()), Logic.NOTES);
    keep("both", small.connect(large).process(new Logic.Both()), Logic.NOTES);
    keep(
        "balance",
        small
            .connect(large)
            .keyBy(Event::getUserName, Event::getUserName)
            .process(new Logic.Balance()),
        Logic.NOTES);
    SingleOutputStreamOperator<String> perKey =
        events
            .keyBy(Event::getUserName)
            .window(TumblingEventTimeWindows.of(Duration.ofSeconds(10)))
            .sideOutputLateData(LATE)
            .process(new Logic.PerKey());
    keep("per_key", perKey, Logic.NOTES);
    keep("per_key_late", perKey.getSideOutput(LATE).map(Event::getId));
    keep(
        "everyone",
        events
            .windowAll(SlidingEventTimeWindows.of(Duration.ofSeconds(10), Duration.ofSeconds(5)))
            .process(new Logic.Everyone()),
        Logic.NOTES);
    job.execute();
    Map<String, List<String>> outputs = new TreeMap<>();
    EMITTED.forEach(
        row ->
            outputs.computeIfAbsent(row.getKey(), name -> new ArrayList<>()).add(row.getValue()));
    return outputs;
  }

  private static void keep(
      String name, SingleOutputStreamOperator<String> function, OutputTag<?> tag) {
    keep(name + "_main", function);
    keep(name + "_side", function.getSideOutput(tag));
  }

  private static <T> void keep(String name, DataStream<T> rows) {
    rows.map(row -> EMITTED.add(Map.entry(name, row.toString()))).sinkTo(new DiscardingSink<>());
  }

  /** The watermark of {@code WATERMARK FOR ts AS ts - INTERVAL '3 seconds'}. */
  private static final class AfterEveryRow implements WatermarkGenerator<Event> {
    @Override
    public void onEvent(Event event, long timestamp, WatermarkOutput output) {
      output.emitWatermark(new Watermark(timestamp - 3000));
    }

    @Override
    public void onPeriodicEmit(WatermarkOutput output) {}
  }
}
