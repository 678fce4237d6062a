package sluice.engine.continuous.window;

import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.continuous.state.Timers;
import sluice.values.bytes.Keys;
import sluice.values.changelog.Timeline;

/**
 * The keys of an operator whose partitions may lie in windows, and the timers that fire and free
 * those windows.
 */
public final class WindowedKeys {
  private static final int TIMERS = 0;
  private static final int ROWS = 1;
  private static final int FIRE = 0;
  private static final int FREE = 1;

  private final CachedState state;
  private final Node.@Nullable Closing closing;
  private final Timers timers;
  private final Consumer<byte[]> onFree;
  private long watermark = Timeline.NO_WATERMARK;
  private long lastOpened = Timeline.NO_WATERMARK;

  public WindowedKeys(OperatorContext context, CachedState state, Node.@Nullable Closing closing) {
    this(context, state, closing, window -> {});
  }

  /**
   * @param onFree takes the prefix of each window whose rows are deleted
   */
  public WindowedKeys(
      OperatorContext context,
      CachedState state,
      Node.@Nullable Closing closing,
      Consumer<byte[]> onFree) {
    this.onFree = onFree;
    this.state = state;
    this.closing = closing;
    timers = context.deadlines().newTimers(state, TIMERS);
  }

  /** The key of a row's partition. Its window, if it has one, is open from now on. */
  public byte[] partition(Partitioner.Keyed rows, int row) {
    if (closing == null) {
      return Keys.in(ROWS, rows.key(row));
    }
    long end = rows.chunk().rows().longs(closing.end()).get(row);
    if (end != lastOpened) {
      lastOpened = end;
      if (isSilent(rows.chunk(), row)) {
        timers.set(end, Keys.in(FIRE).writeOrdered(end).toArray(), new byte[0]);
      }
      timers.set(end + closing.lateness(), Keys.in(FREE).writeOrdered(end).toArray(), new byte[0]);
    }
    return Keys.join(window(end), rows.key(row));
  }

  /** Whether a row's window has yet to show its result. */
  public boolean isSilent(Chunk chunk, int row) {
    return closing != null
        && !closing.early()
        && chunk.rows().longs(closing.end()).get(row) > watermark;
  }

  /** Moves the watermark, passing the end of each silent window that fires. */
  public void advance(long to, LongConsumer fire) {
    watermark = Math.max(watermark, to);
    timers.fire(
        to,
        (due, key, value) -> {
          long end = Keys.numberAt(key, 1);
          if (key[0] == FIRE) {
            fire.accept(end);
          } else {
            state.deleteRange(window(end), Keys.beyond(window(end)));
            onFree.accept(window(end));
          }
        });
  }

  public static byte[] window(long end) {
    return Keys.in(ROWS).writeOrdered(end).toArray();
  }
}
