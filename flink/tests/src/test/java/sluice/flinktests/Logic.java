package sluice.flinktests;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.StateTtlConfig;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.TypeHint;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.functions.co.CoProcessFunction;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.functions.windowing.ProcessAllWindowFunction;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * A function of each of the six kinds, written for Flink. Sluice gets this file with other imports.
 */
public final class Logic {
  static final OutputTag<Tuple2<Long, Long>> BEHIND =
      new OutputTag<Tuple2<Long, Long>>("behind") {};
  static final OutputTag<String> NOTES = new OutputTag<>("notes", Types.STRING);

  private Logic() {}

  /** A plain class with getters and setters. */
  public static class Event {
    private long id;
    private String userName;
    private int amount;
    private long ts;

    public long getId() {
      return id;
    }

    public void setId(long id) {
      this.id = id;
    }

    public String getUserName() {
      return userName;
    }

    public void setUserName(String userName) {
      this.userName = userName;
    }

    public int getAmount() {
      return amount;
    }

    public void setAmount(int amount) {
      this.amount = amount;
    }

    public long getTs() {
      return ts;
    }

    public void setTs(long ts) {
      this.ts = ts;
    }
  }

  /** Sets aside what is behind the watermark. */
  public static class Split extends ProcessFunction<Event, String> {
    @Override
    public void processElement(Event event, Context ctx, Collector<String> out) {
      long watermark = ctx.timerService().currentWatermark();
      if (ctx.timestamp() < watermark) {
        ctx.output(BEHIND, Tuple2.of(event.getId(), watermark));
      } else {
        out.collect(event.getId() + " met " + watermark);
      }
    }
  }

  /** Moves a timeout with each event, and follows it with a second timer. */
  public static class Timeouts extends KeyedProcessFunction<String, Event, String> {
    private transient ValueState<Tuple2<Long, Integer>> deadline;
    private transient ListState<Event> events;
    private transient MapState<Integer, Long> amounts;

    @Override
    public void open(OpenContext context) {
      ValueStateDescriptor<Tuple2<Long, Integer>> descriptor =
          new ValueStateDescriptor<>(
              "deadline", TypeInformation.of(new TypeHint<Tuple2<Long, Integer>>() {}));
      descriptor.enableTimeToLive(
          StateTtlConfig.newBuilder(Duration.ofDays(1))
              .setUpdateType(StateTtlConfig.UpdateType.OnReadAndWrite)
              .setStateVisibility(StateTtlConfig.StateVisibility.NeverReturnExpired)
              .build());
      deadline = getRuntimeContext().getState(descriptor);
      events = getRuntimeContext().getListState(new ListStateDescriptor<>("events", Event.class));
      amounts =
          getRuntimeContext()
              .getMapState(new MapStateDescriptor<>("amounts", Types.INT, Types.LONG));
    }

    @Override
    public void processElement(Event event, Context ctx, Collector<String> out) throws Exception {
      Tuple2<Long, Integer> before = deadline.value();
      if (before != null) {
        ctx.timerService().deleteEventTimeTimer(before.f0);
      }
      deadline.update(Tuple2.of(event.getTs() + 4000, before == null ? 1 : before.f1 + 1));
      ctx.timerService().registerEventTimeTimer(event.getTs() + 4000);
      events.add(event);
      out.collect(
          ctx.getCurrentKey() + " " + event.getId() + " repeats " + amounts.get(event.getAmount()));
      amounts.put(event.getAmount(), event.getId());
    }

    @Override
    public void onTimer(long time, OnTimerContext ctx, Collector<String> out) throws Exception {
      Map<Integer, Long> sorted = new TreeMap<>();
      amounts.entries().forEach(entry -> sorted.put(entry.getKey(), entry.getValue()));
      ctx.output(
          NOTES,
          List.of(
                  ctx.getCurrentKey(),
                  time,
                  ctx.timeDomain(),
                  ctx.timerService().currentWatermark(),
                  ids(events.get()),
                  sorted)
              .toString());
      if (deadline.value() != null && deadline.value().f0 == time) {
        ctx.timerService().registerEventTimeTimer(time + 1000);
        deadline.clear();
        events.clear();
        amounts.remove(1);
      }
    }
  }

  /** Treats the two inputs differently. */
  public static class Both extends CoProcessFunction<Event, Event, String> {
    @Override
    public void processElement1(Event event, Context ctx, Collector<String> out) {
      out.collect(event.getId() + " at " + ctx.timestamp());
    }

    @Override
    public void processElement2(Event event, Context ctx, Collector<String> out) {
      ctx.output(NOTES, event.getUserName() + event.getId());
    }
  }

  /** Nets the two inputs at the end of time, so that their interleaving does not show. */
  public static class Balance extends KeyedCoProcessFunction<String, Event, Event, String> {
    private transient ValueState<Long> balance;

    @Override
    public void open(OpenContext context) {
      balance = getRuntimeContext().getState(new ValueStateDescriptor<>("balance", Long.class));
    }

    @Override
    public void processElement1(Event event, Context ctx, Collector<String> out) throws Exception {
      add(event.getAmount(), ctx);
      out.collect(ctx.getCurrentKey() + event.getId());
    }

    @Override
    public void processElement2(Event event, Context ctx, Collector<String> out) throws Exception {
      add(-event.getAmount(), ctx);
    }

    @Override
    public void onTimer(long time, OnTimerContext ctx, Collector<String> out) throws Exception {
      ctx.output(NOTES, ctx.getCurrentKey() + " " + balance.value());
    }

    private void add(int amount, Context ctx) throws Exception {
      balance.update(Objects.requireNonNullElse(balance.value(), 0L) + amount);
      ctx.timerService().registerEventTimeTimer(Long.MAX_VALUE);
    }
  }

  /** Numbers each key's windows. */
  public static class PerKey extends ProcessWindowFunction<Event, String, String, TimeWindow> {
    @Override
    public void process(String key, Context context, Iterable<Event> events, Collector<String> out)
        throws Exception {
      ValueState<Integer> count =
          context.globalState().getState(new ValueStateDescriptor<>("count", Types.INT));
      count.update(Objects.requireNonNullElse(count.value(), 0) + 1);
      out.collect(key + count.value() + context.window() + ids(events));
      context.output(
          NOTES, key + " " + context.window().maxTimestamp() + " " + context.currentWatermark());
    }
  }

  /** Lists each window. */
  public static class Everyone extends ProcessAllWindowFunction<Event, String, TimeWindow> {
    @Override
    public void process(Context context, Iterable<Event> events, Collector<String> out) {
      out.collect(context.window().getStart() + " " + ids(events));
      context.output(NOTES, context.window().getEnd() + " " + ids(events).size());
    }
  }

  private static List<Long> ids(Iterable<Event> events) {
    List<Long> ids = new ArrayList<>();
    events.forEach(event -> ids.add(event.getId()));
    return ids;
  }
}
