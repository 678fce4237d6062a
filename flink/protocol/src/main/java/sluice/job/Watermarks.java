package sluice.job;

import java.util.Arrays;
import java.util.function.LongUnaryOperator;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.changelog.Timeline;

/**
 * Makes one watermark of those of several {@link Sender}s: the least of those that are not idle or,
 * if all are, the greatest. A sender that has not spoken holds it still. It never falls.
 */
public final class Watermarks {
  private long[] marks = new long[0];
  private boolean[] idle = new boolean[0];
  private long reached;

  public Watermarks(long reached) {
    this.reached = reached;
  }

  public long reached() {
    return reached;
  }

  /**
   * The watermark that a row meets here, by the one that it met at its sender, until the next move.
   */
  public LongUnaryOperator meeting(Sender sender) {
    resize(sender.count());
    long least = Long.MAX_VALUE;
    for (int other = 0; other < marks.length; other++) {
      if (other != sender.index() && !idle[other]) {
        least = Math.min(least, marks[other]);
      }
    }
    long cap = least;
    long floor = reached;
    return mark -> Math.max(floor, Math.min(mark, cap));
  }

  /** Takes a sender's watermark, and returns the common one. */
  public long move(Sender sender, long mark) {
    resize(sender.count());
    marks[sender.index()] = mark;
    idle[sender.index()] = sender.idle();
    long least = Long.MAX_VALUE;
    long greatest = Timeline.NO_WATERMARK;
    for (int each = 0; each < marks.length; each++) {
      least = idle[each] ? least : Math.min(least, marks[each]);
      greatest = Math.max(greatest, marks[each]);
    }
    reached = Math.max(reached, Math.min(least, greatest));
    return reached;
  }

  public void write(ByteWriter out) {
    out.writeSigned(reached).writeVarLong(marks.length);
    for (int each = 0; each < marks.length; each++) {
      out.writeSigned(marks[each]).writeByte(idle[each] ? 1 : 0);
    }
  }

  public static Watermarks read(ByteReader in) {
    Watermarks stored = new Watermarks(in.readSigned());
    stored.resize(in.readVarInt());
    for (int each = 0; each < stored.marks.length; each++) {
      stored.marks[each] = in.readSigned();
      stored.idle[each] = in.readByte() == 1;
    }
    return stored;
  }

  /** After a rescale the senders are others, and have yet to speak. */
  private void resize(int senders) {
    if (marks.length != senders) {
      marks = new long[senders];
      idle = new boolean[senders];
      Arrays.fill(marks, Timeline.NO_WATERMARK);
    }
  }
}
