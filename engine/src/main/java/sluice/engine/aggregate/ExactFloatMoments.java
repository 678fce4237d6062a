package sluice.engine.aggregate;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * Sums, averages and spreads of floats that can be taken out again. Finite values are added exactly
 * and rounded once, for the result; the others are counted.
 */
final class ExactFloatMoments extends ObjectAccumulator<ExactFloatMoments.State> {
  private static final int NAN = 0;
  private static final int INFINITY = 1;
  private static final int MINUS_INFINITY = 2;
  private static final int MINUS_ZERO = 3;
  private static final int SPECIALS = 4;

  /** A negative zero is among both the finite and the special values. */
  static final class State {
    private final ExactSums finite = new ExactSums();
    private final long[] specials = new long[SPECIALS];

    private long count() {
      return finite.count() + specials[NAN] + specials[INFINITY] + specials[MINUS_INFINITY];
    }
  }

  private final AggregateFunction function;
  private final boolean single;

  ExactFloatMoments(int column, SqlType type, AggregateFunction function) {
    super(column);
    this.function = function;
    single = function == AggregateFunction.SUM && type.kind() == Kind.REAL;
  }

  @Override
  State newState() {
    return new State();
  }

  @Override
  boolean isEmpty(State state) {
    return state.count() == 0;
  }

  @Override
  long bytesOf(State state) {
    return 80 + state.finite.bytes();
  }

  @Override
  void changeState(State state, Batch inputs, int row, int sign) {
    long bits = inputs.longs(gate).get(row);
    double value = Double.longBitsToDouble(bits);
    if (Double.isFinite(value)) {
      state.finite.change(new BigDecimal(value), sign, function.isSpread());
      state.specials[MINUS_ZERO] += bits == Long.MIN_VALUE ? sign : 0;
    } else {
      state.specials[Double.isNaN(value) ? NAN : value > 0 ? INFINITY : MINUS_INFINITY] += sign;
    }
  }

  @Override
  void mergeState(State state, State added) {
    state.finite.merge(added.finite);
    Arrays.setAll(state.specials, kind -> state.specials[kind] + added.specials[kind]);
  }

  @Override
  void stateResult(State state, ColumnBuilder into) {
    long count = state.count();
    if (count < (function.isSample() ? 2 : 1)) {
      into.appendNull();
    } else {
      Values.append(
          SqlType.DOUBLE,
          into,
          count == state.finite.count() ? finite(state) : notFinite(state.specials));
    }
  }

  private double finite(State state) {
    ExactSums sums = state.finite;
    double value;
    if (function.isSpread()) {
      value =
          sums.scatter()
              .divide(DecimalStatistics.divisor(function, sums.count()), MathContext.DECIMAL128)
              .doubleValue();
    } else {
      value = single ? sums.sum().floatValue() : sums.sum().doubleValue();
    }
    if (Double.isInfinite(value)) {
      throw FloatMoments.overflow();
    }
    return switch (function) {
      case SUM -> state.specials[MINUS_ZERO] == sums.count() ? -0.0 : value;
      case AVG -> value / sums.count();
      default -> function.isDeviation() ? Math.sqrt(value) : value;
    };
  }

  private double notFinite(long[] specials) {
    if (function.isSpread()
        || specials[NAN] > 0
        || (specials[INFINITY] > 0 && specials[MINUS_INFINITY] > 0)) {
      return Double.NaN;
    }
    return specials[INFINITY] > 0 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
  }

  @Override
  void writeState(State state, ByteWriter out) {
    state.finite.write(out, function.isSpread());
    for (long count : state.specials) {
      out.writeVarLong(count);
    }
  }

  @Override
  void readState(State state, ByteReader in) {
    state.finite.read(in, function.isSpread());
    for (int kind = 0; kind < SPECIALS; kind++) {
      state.specials[kind] = in.readVarLong();
    }
  }
}
