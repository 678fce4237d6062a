package sluice.engine.aggregate;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.memory.Budget;

/**
 * Keeps small groups in a {@link HoldingAccumulator}, and turns one that outgrows a limit into a
 * {@link LargeGroup}, which it stays until it is empty.
 *
 * <p>Format 1 has only the small form, at any size. Such a group is read as it is, and converted by
 * its next change, in that step's commit.
 */
final class OverflowingAccumulator extends GatedAccumulator {
  /**
   * The first bytes of a large group's stored form. Every small form starts with a number, and
   * these spell zero in a way that {@link ByteWriter#writeVarLong} never does.
   */
  private static final byte[] MARK = {(byte) 0x80, 0};

  private final HoldingAccumulator<?> small;
  private final long limit;
  private final HeldRows held;
  private final Overflow overflow;
  private final Function<byte[], LargeGroup> opener;
  private @Nullable LargeGroup[] large = new LargeGroup[0];
  private long largeBytes;

  /** The groups that {@link #merge} has left in another accumulator's range, to be read only. */
  private final BitSet borrowed = new BitSet();

  private @Nullable Batch lastInputs;
  private Batch lastHeld = new Batch(0);

  /**
   * @param opener makes an empty large group under a prefix
   */
  OverflowingAccumulator(
      HoldingAccumulator<?> small,
      long limit,
      HeldRows held,
      Overflow overflow,
      Function<byte[], LargeGroup> opener) {
    super(small.gate);
    this.small = small;
    this.limit = limit;
    this.held = held;
    this.overflow = overflow;
    this.opener = opener;
  }

  @Override
  public void grow(int groups) {
    small.grow(groups);
  }

  @Override
  void change(Batch inputs, int row, int group, int sign) {
    if (find(group) == null) {
      small.change(inputs, row, group, sign);
      enlargeIfHeavy(group);
      return;
    }
    if (inputs != lastInputs) {
      lastInputs = inputs;
      lastHeld = held.of(inputs);
    }
    LargeGroup values = own(group);
    largeBytes -= values.bytes();
    values.change(lastHeld, row, sign);
    largeBytes += values.bytes();
    if (values.size == 0) {
      free(group);
    }
  }

  @Override
  public void merge(int group, Accumulator other, int otherGroup) {
    OverflowingAccumulator source = (OverflowingAccumulator) other;
    LargeGroup added = source.find(otherGroup);
    if (find(group) == null && added == null) {
      small.merge(group, source.small, otherGroup);
      enlargeIfHeavy(group);
    } else if (find(group) == null && small.weight(group) == 0) {
      set(group, added);
      borrowed.set(group);
    } else {
      LargeGroup values = own(group);
      largeBytes -= values.bytes();
      if (added == null) {
        source.small.copy(otherGroup, values);
      } else {
        values.addAll(added);
      }
      // Merged groups are in no cache that the operator could empty.
      if (largeBytes + values.bytes() > Budget.BUFFER) {
        values.shed();
      }
      largeBytes += values.bytes();
    }
  }

  /** The smaller group moves into the larger, so no value moves more than a few times. */
  @Override
  public void absorb(int group, int other) {
    LargeGroup own = find(group);
    LargeGroup theirs = find(other);
    if (theirs != null && (own == null || own.size < theirs.size)) {
      merge(other, this, group);
      free(group);
      set(other, null);
      set(group, theirs);
      borrowed.clear(other);
    } else {
      merge(group, this, other);
      free(other);
    }
  }

  @Override
  public void clear(int group) {
    small.clear(group);
    set(group, null);
    borrowed.clear(group);
  }

  @Override
  public void free(int group) {
    LargeGroup values = find(group);
    if (values != null && !borrowed.get(group)) {
      overflow.drop(values.prefix);
    }
    clear(group);
  }

  @Override
  public boolean isCostly(int group) {
    LargeGroup values = find(group);
    return values != null && values.isCostly();
  }

  @Override
  public void result(int group, ColumnBuilder into) {
    LargeGroup values = find(group);
    if (values == null) {
      small.result(group, into);
    } else {
      values.result(into);
    }
  }

  @Override
  public void write(int group, ByteWriter out) {
    LargeGroup values = find(group);
    if (values == null) {
      small.write(group, out);
    } else {
      values.writeSummary(out.write(MARK).writeSized(values.prefix));
    }
  }

  @Override
  public void read(int group, ByteReader in) {
    int at = in.position();
    if (in.array()[at] != MARK[0] || in.array()[at + 1] != MARK[1]) {
      small.read(group, in);
      return;
    }
    in.skip(MARK.length);
    LargeGroup values = opener.apply(in.readSized());
    values.readSummary(in);
    set(group, values);
  }

  @Override
  public long bytes() {
    return small.bytes() + Math.max(0, largeBytes) + (long) large.length * Integer.BYTES;
  }

  private void enlargeIfHeavy(int group) {
    if (small.weight(group) > limit) {
      own(group);
    }
  }

  /** The group as a large one that may be changed. */
  private LargeGroup own(int group) {
    LargeGroup before = find(group);
    if (before != null && !borrowed.get(group)) {
      return before;
    }
    LargeGroup values = opener.apply(overflow.newPrefix());
    if (before == null) {
      small.copy(group, values);
    } else {
      values.addAll(before);
    }
    clear(group);
    set(group, values);
    return values;
  }

  private @Nullable LargeGroup find(int group) {
    return group < large.length ? large[group] : null;
  }

  private void set(int group, @Nullable LargeGroup values) {
    LargeGroup before = find(group);
    largeBytes += (values == null ? 0 : values.bytes()) - (before == null ? 0 : before.bytes());
    if (values != null && group >= large.length) {
      large = Arrays.copyOf(large, 2 * group + 1);
    }
    if (group < large.length) {
      large[group] = values;
    }
  }
}
