package sluice.engine.aggregate;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.TreeMap;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.column.Values;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;

/**
 * Sums, averages and spreads of exact numbers of any size. A sum shows the greatest scale among its
 * values, so a group counts its values by scale.
 */
final class DecimalMoments extends ObjectAccumulator<DecimalMoments.State> {
  /** A value of fewer bytes, its scale included, can be added to a pending sum without overflow. */
  private static final int SMALL_BYTES = 10;

  private static final long PENDING_LIMIT = 1L << 62;

  /** Small values of one scale add up in a {@code long} until {@link #settle} moves them on. */
  static final class State {
    private final ExactSums sums = new ExactSums();
    private final TreeMap<Integer, Long> scales = new TreeMap<>();
    private long pendingSum;
    private long pendingCount;
    private int pendingScale;

    private State settle() {
      if (pendingCount > 0) {
        sums.add(pendingCount, BigDecimal.valueOf(pendingSum, pendingScale));
        countScale(pendingScale, pendingCount);
        pendingSum = 0;
        pendingCount = 0;
      }
      return this;
    }

    private void countScale(int scale, long change) {
      if (scales.merge(scale, change, Long::sum) == 0) {
        scales.remove(scale);
      }
    }
  }

  private final SqlType type;
  private final AggregateFunction function;
  private final boolean spread;

  DecimalMoments(int column, SqlType type, AggregateFunction function) {
    super(column);
    this.type = type;
    this.function = function;
    spread = function.isSpread();
  }

  @Override
  State newState() {
    return new State();
  }

  @Override
  boolean isEmpty(State state) {
    return state.sums.count() + state.pendingCount == 0;
  }

  @Override
  long bytesOf(State state) {
    return 320;
  }

  @Override
  void changeState(State state, Batch inputs, int row, int sign) {
    Column column = inputs.column(gate);
    if (sign > 0
        && !spread
        && column instanceof BytesColumn bytes
        && bytes.end(row) - bytes.start(row) < SMALL_BYTES) {
      addSmall(state, bytes.data(), bytes.start(row), bytes.end(row));
      return;
    }
    BigDecimal value =
        column instanceof LongColumn longs
            ? BigDecimal.valueOf(longs.get(row), type.scale())
            : (BigDecimal) requireNonNull(Values.get(type, column, row));
    state.settle().sums.change(value, sign, spread);
    state.countScale(value.scale(), sign);
  }

  private static void addSmall(State state, byte[] data, int from, int to) {
    int scale = (data[from] & 0xff) << 8 | data[from + 1] & 0xff;
    long unscaled = data[from + 2];
    for (int at = from + 3; at < to; at++) {
      unscaled = unscaled << 8 | data[at] & 0xff;
    }
    if (scale != state.pendingScale || Math.abs(state.pendingSum) > PENDING_LIMIT) {
      state.settle().pendingScale = scale;
    }
    state.pendingSum += unscaled;
    state.pendingCount++;
  }

  @Override
  void mergeState(State state, State added) {
    state.sums.merge(added.settle().sums);
    added.scales.forEach(state::countScale);
  }

  @Override
  void stateResult(State state, ColumnBuilder into) {
    ExactSums sums = state.settle().sums;
    long count = sums.count();
    if (count < (function.isSample() ? 2 : 1)) {
      into.appendNull();
      return;
    }
    int scale = state.scales.lastKey();
    BigDecimal result =
        switch (function) {
          case SUM -> sums.sum().setScale(scale);
          case AVG -> DecimalStatistics.average(sums.sum().setScale(scale), count);
          default -> DecimalStatistics.spread(function, sums.scatter().setScale(scale * 2), count);
        };
    Values.append(SqlType.NUMERIC, into, Numerics.checked(result));
  }

  @Override
  void writeState(State state, ByteWriter out) {
    state.settle().sums.write(out, spread);
    state.scales.forEach((scale, count) -> out.writeVarLong(scale).writeVarLong(count));
  }

  @Override
  void readState(State state, ByteReader in) {
    state.sums.read(in, spread);
    long left = state.sums.count();
    while (left > 0) {
      int scale = in.readVarInt();
      long count = in.readVarLong();
      state.countScale(scale, count);
      left -= count;
    }
  }
}
