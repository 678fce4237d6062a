package sluice.api.runtime;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjLongConsumer;
import sluice.api.runtime.Cells.Cell;

/** The timers of one clock, in order of time and then of key. */
final class TimerQueue {
  /** The time of a timer that there is not. */
  static final long NONE = Long.MAX_VALUE;

  private static final int PAGE = 256;
  private static final int KEY_START = 1 + Long.BYTES;

  private final HeldCells cells;
  private final int section;

  /** No timer is earlier than this. */
  private long bound = Long.MIN_VALUE;

  /** The earliest time at which a timer has been set or removed since a page was read. */
  private long touched = NONE;

  TimerQueue(HeldCells cells, int section) {
    this.cells = cells;
    this.section = section;
  }

  void set(long time, byte[] key, boolean present) {
    cells.set(at(time).add(key).toArray(), present ? StateCells.WHOLE : null);
    bound = Math.min(bound, time);
    touched = Math.min(touched, time);
  }

  long bound() {
    return bound;
  }

  long earliest() {
    List<Cell> first = cells.stored().read(at(bound).toArray(), end(), 1);
    bound = first.isEmpty() ? NONE : timeOf(first.get(0));
    return bound;
  }

  /**
   * Removes the timers up to a time, and hands each on. It only moves forward, so a timer that sets
   * itself again waits for the next round. Returns whether there were any.
   */
  boolean fire(long upTo, ObjLongConsumer<byte[]> handler) {
    if (bound > upTo) {
      return false;
    }
    boolean any = false;
    byte[] from = at(bound).toArray();
    byte[] to = Bytes.beyond(at(upTo).toArray());
    int wanted = PAGE;
    for (List<Cell> page = cells.stored().read(from, to, wanted);
        !page.isEmpty();
        page = cells.stored().read(from, to, wanted)) {
      any = true;
      touched = NONE;
      long last = timeOf(page.get(page.size() - 1));
      int fired = 0;
      do {
        Cell timer = page.get(fired++);
        from = Bytes.after(timer.key());
        cells.stored().set(timer.key(), null);
        handler.accept(
            Arrays.copyOfRange(timer.key(), KEY_START, timer.key().length), timeOf(timer));
      } while (fired < page.size() && touched > last);
      wanted = Math.min(PAGE, fired * 2);
    }
    earliest();
    return any;
  }

  private Bytes at(long time) {
    return new Bytes().tag(section).number(time);
  }

  private byte[] end() {
    return new Bytes().tag(section + 1).toArray();
  }

  private static long timeOf(Cell timer) {
    return Bytes.number(ByteBuffer.wrap(timer.key()).position(1));
  }
}
