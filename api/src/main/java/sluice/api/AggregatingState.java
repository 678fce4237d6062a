package sluice.api;

/** For each key, an aggregate of the values so far; null before the first. */
public interface AggregatingState<IN, OUT> extends AppendingState<IN, OUT> {}
