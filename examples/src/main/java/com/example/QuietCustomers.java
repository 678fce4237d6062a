package com.example;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import sluice.api.Collector;
import sluice.api.KeyedProcessFunction;
import sluice.api.OpenContext;
import sluice.api.OutputTag;
import sluice.api.ValueState;
import sluice.api.ValueStateDescriptor;

/** Reports a customer's last order once no other has followed it for an hour of event time. */
public class QuietCustomers extends KeyedProcessFunction<String, Order, Order> {
  public static final OutputTag<Order> TIMED_OUT = new OutputTag<Order>("timed-out") {};

  private static final Duration TIMEOUT = Duration.ofHours(1);

  private transient ValueState<Order> last;

  @Override
  public void open(OpenContext context) {
    last = getRuntimeContext().getState(new ValueStateDescriptor<>("last", Order.class));
  }

  @Override
  public void processElement(Order order, Context ctx, Collector<Order> out) throws Exception {
    Order before = last.value();
    if (before != null) {
      ctx.timerService().deleteEventTimeTimer(deadline(before));
    }
    last.update(order);
    ctx.timerService().registerEventTimeTimer(deadline(order));
    out.collect(order);
  }

  @Override
  public void onTimer(long timestamp, OnTimerContext ctx, Collector<Order> out) throws Exception {
    ctx.output(TIMED_OUT, requireNonNull(last.value()));
    last.clear();
  }

  private static long deadline(Order order) {
    return order.placedAt().plus(TIMEOUT).toEpochMilli();
  }
}
