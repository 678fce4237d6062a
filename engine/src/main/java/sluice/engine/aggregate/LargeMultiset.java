package sluice.engine.aggregate;

import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.column.RowCodec;

/** A group's rows in the order of their keys, with a {@link Tally} for each distinct key. */
abstract class LargeMultiset extends LargeGroup {
  static final byte[] NO_BYTES = new byte[0];

  final HeldRows held;
  final byte[] tallies = section(0);
  private final long mostCopies;
  private final ByteWriter scratch = new ByteWriter(0);

  /**
   * @param counts whether it matters how often a row is there. If not, a repeat writes nothing.
   */
  LargeMultiset(Overflow overflow, byte[] prefix, HeldRows held, boolean counts) {
    super(overflow, prefix);
    this.held = held;
    mostCopies = counts ? Long.MAX_VALUE : 1;
  }

  /** Keeps the summary up with a change that has been stored. */
  abstract void changed(byte[] key, Tally before, Tally after);

  byte[] storedKey(byte[] key) {
    return key;
  }

  /** What is stored of a row beside its key. */
  byte[] spelling(Batch rows, int row) {
    return RowCodec.encode(rows, row);
  }

  @Override
  final void change(Batch rows, int row, long count) {
    held.codec().write(held.keys(rows), row, scratch.clear());
    change(storedKey(scratch.toArray()), spelling(rows, row), count);
  }

  @Override
  final void addAll(LargeGroup other) {
    overflow.forEach(
        ((LargeMultiset) other).tallies,
        (key, stored) -> new Tally(stored).forEach((row, count) -> change(key, row, count)));
  }

  private void change(byte[] key, byte[] row, long count) {
    byte[] place = Keys.join(tallies, key);
    Tally before = Tally.of(store.get(place));
    Tally after = before.plus(row, count, mostCopies);
    if (Arrays.equals(before.stored(), after.stored())) {
      return;
    }
    if (after.isEmpty()) {
      store.delete(place);
    } else {
      store.put(place, after.stored());
    }
    size += (after.isEmpty() ? 0 : 1) - (before.isEmpty() ? 0 : 1);
    changed(key, before, after);
  }

  final Tally tally(byte[] key) {
    return Tally.of(store.get(Keys.join(tallies, key)));
  }

  /** The arguments of the call, in the row that stands for a tally. */
  final Batch values(Tally tally) {
    return held.values(held.read(new ByteReader(tally.row())));
  }

  /** {@code count(DISTINCT)}, which needs only the keys. */
  static final class Counting extends LargeMultiset {
    Counting(Overflow overflow, byte[] prefix, HeldRows held, boolean retractable) {
      super(overflow, prefix, held, retractable);
    }

    /** Their order does not matter, so a long one is stored as a digest. */
    @Override
    byte[] storedKey(byte[] key) {
      return Keys.ofRow(key);
    }

    @Override
    byte[] spelling(Batch rows, int row) {
      return NO_BYTES;
    }

    @Override
    void changed(byte[] key, Tally before, Tally after) {}

    @Override
    void result(ColumnBuilder into) {
      ((LongColumn.Builder) into).append(size);
    }
  }

  /** A {@code min} or {@code max} that can retract: the first row. */
  static final class First extends LargeMultiset {
    private final Fold fold;

    /** No key is less. A seek starts here, beyond the tombstones of the rows that were first. */
    private byte[] least = NO_BYTES;

    First(Overflow overflow, byte[] prefix, HeldRows held, Fold fold) {
      super(overflow, prefix, held, true);
      this.fold = fold;
    }

    @Override
    void changed(byte[] key, Tally before, Tally after) {
      if (Arrays.compareUnsigned(key, least) < 0) {
        least = key;
      }
    }

    @Override
    void result(ColumnBuilder into) {
      overflow.scan(
          tallies,
          least,
          (key, stored) -> {
            least = key;
            fold.apply(values(new Tally(stored)), into);
            return false;
          });
    }

    @Override
    void writeSummary(ByteWriter out) {
      super.writeSummary(out);
      out.writeSized(least);
    }

    @Override
    void readSummary(ByteReader in) {
      super.readSummary(in);
      least = in.readSized();
    }
  }

  /** {@code array_agg(DISTINCT)} and the others whose result holds every distinct row. */
  static final class Collecting extends LargeMultiset {
    private final Fold fold;

    Collecting(Overflow overflow, byte[] prefix, HeldRows held, boolean retractable, Fold fold) {
      super(overflow, prefix, held, retractable);
      this.fold = fold;
    }

    @Override
    void changed(byte[] key, Tally before, Tally after) {}

    @Override
    void result(ColumnBuilder into) {
      ByteWriter rows = new ByteWriter();
      overflow.forEach(tallies, (key, stored) -> rows.write(new Tally(stored).row()));
      fold.apply(held.values(held.read(new ByteReader(rows.array(), 0, rows.size()))), into);
    }

    @Override
    boolean isCostly() {
      return true;
    }
  }

  /** {@code sum(DISTINCT)} and the others that pass each distinct row to an accumulator. */
  static final class Summing extends LargeMultiset {
    private final Function<Boolean, Accumulator> accumulators;

    /** The sum of the distinct rows as they stand, if results are read after each change. */
    private final @Nullable Accumulator running;

    /**
     * @param accumulators makes one for the first column, which retracts if it is asked to
     */
    Summing(
        Overflow overflow,
        byte[] prefix,
        HeldRows held,
        boolean retractable,
        Function<Boolean, Accumulator> accumulators) {
      super(overflow, prefix, held, retractable);
      this.accumulators = accumulators;
      running = overflow.isIncremental() ? newAccumulator(true) : null;
    }

    @Override
    void changed(byte[] key, Tally before, Tally after) {
      if (running == null
          || !before.isEmpty() && !after.isEmpty() && Arrays.equals(before.row(), after.row())) {
        return;
      }
      if (!before.isEmpty()) {
        running.remove(values(before), 0, 0);
      }
      if (!after.isEmpty()) {
        running.add(values(after), 0, 0);
      }
    }

    @Override
    void result(ColumnBuilder into) {
      Accumulator sum = running != null ? running : newAccumulator(false);
      if (running == null) {
        overflow.forEach(tallies, (key, stored) -> sum.add(values(new Tally(stored)), 0, 0));
      }
      sum.result(0, into);
    }

    @Override
    void writeSummary(ByteWriter out) {
      super.writeSummary(out);
      if (running != null) {
        running.write(0, out);
      }
    }

    @Override
    void readSummary(ByteReader in) {
      super.readSummary(in);
      if (running != null) {
        running.read(0, in);
      }
    }

    private Accumulator newAccumulator(boolean retractable) {
      Accumulator accumulator = accumulators.apply(retractable);
      accumulator.grow(1);
      return accumulator;
    }
  }
}
