package com.example;

import sluice.api.Collector;
import sluice.api.OutputTag;
import sluice.api.ProcessFunction;

/** Passes each integer on, and emits a text about it to a side output of another type. */
public class Labels extends ProcessFunction<Integer, Integer> {
  public static final OutputTag<String> LABELS = new OutputTag<String>("labels") {};

  @Override
  public void processElement(Integer value, Context ctx, Collector<Integer> out) {
    out.collect(value);
    ctx.output(LABELS, "number " + value);
  }
}
