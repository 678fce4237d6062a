package sluice.peer.orders;

import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.api.common.eventtime.BoundedOutOfOrdernessWatermarks;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.AggregateFunction;
import org.apache.flink.api.common.serialization.SimpleStringEncoder;
import org.apache.flink.connector.file.src.FileSource;
import org.apache.flink.connector.file.src.reader.TextLineInputFormat;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import sluice.peer.BufferedFiles;
import sluice.peer.Cluster;

/** Routes or totals a file of orders, into a folder of tab-separated files for each output. */
public final class OrdersJob {
  static final Duration DELAY = Duration.ofSeconds(5);
  private static final OutputTag<Order> LATE = new OutputTag<>("late_orders") {};
  private static final OutputTag<Order> INVALID = new OutputTag<>("invalid_orders") {};

  private OrdersJob() {}

  /**
   * Takes the work folder, the state back end, the parallelism, the file, {@code route} or {@code
   * window}, and {@code exact} or {@code periodic} for the watermarks.
   */
  public static void main(String[] arguments) throws Exception {
    Path work = Path.of(arguments[0]);
    StreamExecutionEnvironment flink =
        StreamExecutionEnvironment.getExecutionEnvironment(
            Cluster.settings(
                arguments[1], Integer.parseInt(arguments[2]), Duration.ofSeconds(1), work));
    FileSource<String> file =
        FileSource.forRecordStreamFormat(
                new TextLineInputFormat(), new org.apache.flink.core.fs.Path(arguments[3]))
            .build();
    WatermarkStrategy<Order> watermarks =
        arguments[5].equals("exact")
            ? WatermarkStrategy.forGenerator(context -> new AfterEveryRow())
            : WatermarkStrategy.forBoundedOutOfOrderness(DELAY);
    DataStream<Order> orders =
        flink
            .fromSource(file, WatermarkStrategy.noWatermarks(), "orders")
            .map((String line) -> Order.parse(line))
            .assignTimestampsAndWatermarks(
                watermarks.withTimestampAssigner((order, before) -> order.millis));
    outputs(orders, arguments[4]).forEach((name, rows) -> write(rows, work.resolve(name)));
    System.out.println(flink.execute().getNetRuntime());
  }

  /** The outputs of {@code route} or {@code window}, by name. */
  static Map<String, DataStream<?>> outputs(DataStream<Order> orders, String kind) {
    Map<String, DataStream<?>> outputs = new LinkedHashMap<>();
    SingleOutputStreamOperator<?> main;
    if (kind.equals("route")) {
      main = orders.process(new Route());
      outputs.put(INVALID.getId(), main.getSideOutput(INVALID));
    } else {
      main =
          orders
              .keyBy(order -> order.customer)
              .window(TumblingEventTimeWindows.of(Duration.ofSeconds(10)))
              .sideOutputLateData(LATE)
              .aggregate(new CountAndSum(), new WindowRow());
    }
    outputs.put("main", main);
    outputs.put(LATE.getId(), main.getSideOutput(LATE));
    return outputs;
  }

  private static <T> void write(DataStream<T> rows, Path folder) {
    rows.sinkTo(BufferedFiles.<T>sink(folder.toString(), new SimpleStringEncoder<>()));
  }

  /** Sluice's rule for watermarks, under which the late rows are the same on every run. */
  private static final class AfterEveryRow extends BoundedOutOfOrdernessWatermarks<Order> {
    AfterEveryRow() {
      super(DELAY);
    }

    @Override
    public void onEvent(Order order, long millis, WatermarkOutput output) {
      super.onEvent(order, millis, output);
      onPeriodicEmit(output);
    }
  }

  private static final class Route extends ProcessFunction<Order, Order> {
    @Override
    public void processElement(Order order, Context context, Collector<Order> main) {
      if (order.cents <= 0) {
        context.output(INVALID, order);
      } else if (order.millis <= context.timerService().currentWatermark()) {
        context.output(LATE, order);
      } else {
        main.collect(order);
      }
    }
  }

  private static final class CountAndSum implements AggregateFunction<Order, long[], long[]> {
    @Override
    public long[] createAccumulator() {
      return new long[2];
    }

    @Override
    public long[] add(Order order, long[] totals) {
      totals[0]++;
      totals[1] += order.cents;
      return totals;
    }

    @Override
    public long[] merge(long[] left, long[] right) {
      return new long[] {left[0] + right[0], left[1] + right[1]};
    }

    @Override
    public long[] getResult(long[] totals) {
      return totals;
    }
  }

  private static final class WindowRow
      extends ProcessWindowFunction<long[], String, String, TimeWindow> {
    @Override
    public void process(
        String customer, Context context, Iterable<long[]> results, Collector<String> main) {
      for (long[] totals : results) {
        main.collect(
            context.window().getStart() + "\t" + customer + "\t" + totals[0] + "\t" + totals[1]);
      }
    }
  }
}
