package sluice.api;

/** Names an {@link AggregatingState}. */
public class AggregatingStateDescriptor<IN, ACC, OUT>
    extends StateDescriptor<AggregatingState<IN, OUT>, ACC> {
  private final AggregateFunction<IN, ACC, OUT> function;

  public AggregatingStateDescriptor(
      String name, AggregateFunction<IN, ACC, OUT> function, Class<ACC> type) {
    this(name, function, TypeInformation.of(type));
  }

  public AggregatingStateDescriptor(
      String name, AggregateFunction<IN, ACC, OUT> function, TypeInformation<ACC> type) {
    super(name, type);
    this.function = function;
  }

  public AggregateFunction<IN, ACC, OUT> getAggregateFunction() {
    return function;
  }
}
