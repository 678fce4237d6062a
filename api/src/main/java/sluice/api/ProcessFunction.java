package sluice.api;

import org.jspecify.annotations.Nullable;

/**
 * Sees each row of one input, and emits any number of values to the main output and to tags. It has
 * no state or timers.
 */
public abstract class ProcessFunction<I, O> extends AbstractRichFunction {
  /** Takes a row. If it throws, its output is undone. */
  public abstract void processElement(I value, Context ctx, Collector<O> out) throws Exception;

  /** Is never called, since only a keyed function can set a timer. */
  public void onTimer(long timestamp, OnTimerContext ctx, Collector<O> out) throws Exception {}

  /** What a call may ask and do. It is valid only during that call. */
  public abstract class Context {
    /** The event time in milliseconds since 1970, or null if there is none. */
    public abstract @Nullable Long timestamp();

    public abstract TimerService timerService();

    /** Emits a value to the side output of a tag. */
    public abstract <X> void output(OutputTag<X> outputTag, X value);
  }

  /** The context of a timer. */
  public abstract class OnTimerContext extends Context {
    public abstract TimeDomain timeDomain();
  }
}
