package sluice.api;

/** Names a {@link ReducingState}. */
public class ReducingStateDescriptor<T> extends StateDescriptor<ReducingState<T>, T> {
  private final ReduceFunction<T> function;

  public ReducingStateDescriptor(String name, ReduceFunction<T> function, Class<T> type) {
    this(name, function, TypeInformation.of(type));
  }

  public ReducingStateDescriptor(String name, ReduceFunction<T> function, TypeInformation<T> type) {
    super(name, type);
    this.function = function;
  }

  public ReduceFunction<T> getReduceFunction() {
    return function;
  }
}
