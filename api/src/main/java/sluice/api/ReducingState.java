package sluice.api;

/** For each key, the values so far combined into one; null before the first. */
public interface ReducingState<T> extends AppendingState<T, T> {}
