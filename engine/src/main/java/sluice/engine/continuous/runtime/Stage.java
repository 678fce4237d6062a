package sluice.engine.continuous.runtime;

import sluice.values.changelog.Timeline;

/**
 * An operator with one input and one next operator. By default the watermark passes through
 * unchanged.
 */
public abstract class Stage implements Operator {

  protected final Operator next;

  /** The watermark of the batch in hand. */
  protected Timeline time = Timeline.still(Timeline.NO_WATERMARK);

  protected Stage(Operator next) {
    this.next = next;
  }

  @Override
  public void begin(Timeline batchTime) {
    time = batchTime;
    next.begin(outputTime(batchTime));
  }

  @Override
  public final void finish() {
    drain();
    next.finish();
  }

  /** The watermark of this operator's output. */
  protected Timeline outputTime(Timeline input) {
    return input;
  }

  /** Hands on what is due at the end of a batch. */
  protected void drain() {}
}
