package com.example;

import static java.util.Objects.requireNonNull;

import sluice.api.Collector;
import sluice.api.OutputTag;
import sluice.api.ProcessFunction;

/** Splits orders into valid, invalid and late ones. */
public class CheckOrders extends ProcessFunction<Order, Order> {
  public static final OutputTag<Order> INVALID = new OutputTag<Order>("invalid-orders") {};
  public static final OutputTag<Order> LATE = new OutputTag<Order>("late-orders") {};

  @Override
  public void processElement(Order order, Context ctx, Collector<Order> out) {
    if (order.amount().signum() <= 0) {
      ctx.output(INVALID, order);
    } else if (requireNonNull(ctx.timestamp()) < ctx.timerService().currentWatermark()) {
      ctx.output(LATE, order);
    } else {
      out.collect(order);
    }
  }
}
