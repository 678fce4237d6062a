package sluice.api;

/** Folds values into an accumulator, for an {@link AggregatingState}. */
public interface AggregateFunction<IN, ACC, OUT> {
  ACC createAccumulator();

  ACC add(IN value, ACC accumulator);

  OUT getResult(ACC accumulator);

  ACC merge(ACC first, ACC second);
}
