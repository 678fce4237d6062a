package com.example;

import sluice.api.Collector;
import sluice.api.OutputTag;
import sluice.api.ProcessFunction;

/** Emits odd and even numbers to two tags, and all of them to the main output. */
public class Parity extends ProcessFunction<Integer, Integer> {
  public static final OutputTag<Integer> ODD = new OutputTag<>("odd", Integer.class);
  public static final OutputTag<Integer> EVEN = new OutputTag<>("even", Integer.class);

  @Override
  public void processElement(Integer value, Context ctx, Collector<Integer> out) {
    ctx.output(value % 2 == 0 ? EVEN : ODD, value);
    out.collect(value);
  }
}
