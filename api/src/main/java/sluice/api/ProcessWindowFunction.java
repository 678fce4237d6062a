package sluice.api;

/** Sees the rows of each key and window together, once the window has closed. */
public abstract class ProcessWindowFunction<IN, OUT, KEY, W extends Window>
    extends AbstractRichFunction {
  /**
   * Takes a window's rows, which may be walked more than once during the call. If it throws, all of
   * them go to {@code error}.
   */
  public abstract void process(KEY key, Context context, Iterable<IN> elements, Collector<OUT> out)
      throws Exception;

  /** Follows {@link #process}. The window's own state is removed in any case. */
  public void clear(Context context) throws Exception {}

  /** What a call may ask and do. It is valid only during that call. */
  public abstract class Context {
    public abstract W window();

    /** See {@link TimerService#currentProcessingTime}. */
    public abstract long currentProcessingTime();

    /** See {@link TimerService#currentWatermark}. */
    public abstract long currentWatermark();

    /** State that ends with this window. */
    public abstract KeyedStateStore windowState();

    /** State that later windows of the key see too. */
    public abstract KeyedStateStore globalState();

    /** Emits a value to the side output of a tag. */
    public abstract <X> void output(OutputTag<X> outputTag, X value);
  }
}
