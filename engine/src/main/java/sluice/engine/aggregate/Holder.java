package sluice.engine.aggregate;

import java.util.function.Function;
import java.util.function.Supplier;

/** Pairs the small and the large form of each kind of call that holds on to its rows. */
record Holder(int gate, HeldRows held) {
  /**
   * Beyond this weight a group is large, since a step rewrites each small group that it changes.
   */
  private static final long LIMIT = 32 << 10;

  /** The same for a list whose result is read after each change, which goes through all of it. */
  private static final long INCREMENTAL_LIST_LIMIT = 2 << 10;

  private interface Opener {
    LargeGroup open(Overflow overflow, byte[] prefix, boolean retractable);
  }

  /** The rows in arrival order, or in that of the call. */
  Aggregation.Factory listing(Fold fold) {
    return listed(
        fold, (overflow, prefix, retractable) -> new LargeList(overflow, prefix, held, fold));
  }

  Aggregation.Factory picking(OrderStatistics statistics) {
    return listed(
        statistics::fold,
        (overflow, prefix, retractable) -> new LargeRanking(overflow, prefix, held, statistics));
  }

  Aggregation.Factory first(Fold fold) {
    return counted(
        CountedRows.Use.FIRST,
        fold,
        (overflow, prefix, retractable) -> new LargeMultiset.First(overflow, prefix, held, fold));
  }

  Aggregation.Factory counting() {
    return counted(
        CountedRows.Use.COUNT,
        Folds.through(() -> new Count(0)),
        (overflow, prefix, retractable) ->
            new LargeMultiset.Counting(overflow, prefix, held, retractable));
  }

  Aggregation.Factory countingLongs() {
    return pair(
        () -> new DistinctLongs(gate),
        LIMIT,
        (overflow, prefix, retractable) ->
            retractable
                ? new LargeMultiset.Counting(overflow, prefix, held, true)
                : new LargeBitmap(overflow, prefix));
  }

  Aggregation.Factory collectingDistinct(Fold fold) {
    return counted(
        CountedRows.Use.ALL,
        fold,
        (overflow, prefix, retractable) ->
            new LargeMultiset.Collecting(overflow, prefix, held, retractable, fold));
  }

  Aggregation.Factory summing(Function<Boolean, Accumulator> sums) {
    return counted(
        CountedRows.Use.ALL,
        Folds.through(() -> sums.apply(false)),
        (overflow, prefix, retractable) ->
            new LargeMultiset.Summing(overflow, prefix, held, retractable, sums));
  }

  private Aggregation.Factory listed(Fold fold, Opener large) {
    return pair(() -> new ListedRows(gate, held, fold), INCREMENTAL_LIST_LIMIT, large);
  }

  private Aggregation.Factory counted(CountedRows.Use use, Fold fold, Opener large) {
    return pair(() -> new CountedRows(gate, held, use, fold), LIMIT, large);
  }

  private Aggregation.Factory pair(
      Supplier<HoldingAccumulator<?>> small, long incrementalLimit, Opener large) {
    return (retractable, overflow) ->
        overflow == null
            ? small.get()
            : new OverflowingAccumulator(
                small.get(),
                overflow.isIncremental() ? incrementalLimit : LIMIT,
                held,
                overflow,
                prefix -> large.open(overflow, prefix, retractable));
  }
}
