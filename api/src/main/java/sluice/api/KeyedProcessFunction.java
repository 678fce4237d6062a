package sluice.api;

import org.jspecify.annotations.Nullable;

/** Sees each row of one input with its key, and has state and timers for each key. */
public abstract class KeyedProcessFunction<K, I, O> extends AbstractRichFunction {
  /** Takes a row. If it throws, its output, state changes and timers are undone. */
  public abstract void processElement(I value, Context ctx, Collector<O> out) throws Exception;

  /** Takes a timer that is due, with the key that set it. */
  public void onTimer(long timestamp, OnTimerContext ctx, Collector<O> out) throws Exception {}

  /** What a call may ask and do. It is valid only during that call. */
  public abstract class Context {
    /** The event time in milliseconds since 1970, or null if there is none. */
    public abstract @Nullable Long timestamp();

    public abstract TimerService timerService();

    /** Emits a value to the side output of a tag. */
    public abstract <X> void output(OutputTag<X> outputTag, X value);

    public abstract K getCurrentKey();
  }

  /** The context of a timer. */
  public abstract class OnTimerContext extends Context {
    public abstract TimeDomain timeDomain();
  }
}
