package sluice.engine.aggregate;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import sluice.engine.continuous.state.CachedState;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.expression.Constants;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.SortKey;
import sluice.values.type.SqlType;

/** One change of a large group reads and writes a few entries, however large the group is. */
class LargeGroupWorkTest {
  private static final Expr VALUE = new Expr.ColumnRef(0, SqlType.BIGINT);
  private static final int CHANGES = 200;

  /** Counts the bytes that go in and out of a cache that never spills. */
  private static final class Metered implements StateStore {
    private final CachedState entries = new CachedState(StateStore.EMPTY, true, Long.MAX_VALUE / 2);
    long bytes;

    @Override
    public byte @Nullable [] get(byte[] key) {
      bytes += key.length;
      return entries.get(key);
    }

    @Override
    public Page page(byte[] from, byte[] to, int limit) {
      Page page = entries.page(from, to, limit);
      page.entries().forEach(entry -> bytes += entry.key().length + entry.value().length);
      return page;
    }

    @Override
    public void put(byte[] key, byte[] value) {
      bytes += key.length + value.length;
      entries.put(key, value);
    }

    @Override
    public void delete(byte[] key) {
      bytes += key.length;
      entries.delete(key);
    }

    @Override
    public void deleteRange(byte[] from, byte[] to) {
      entries.deleteRange(from, to);
    }

    @Override
    public void spill() {}
  }

  static Stream<Arguments> calls() {
    AggregateCall sorted =
        new AggregateCall(
            "array_agg",
            List.of(VALUE),
            false,
            Expr.TRUE,
            List.of(new SortKey(VALUE, false, false)),
            SqlType.arrayOf(SqlType.BIGINT));
    AggregateCall picks =
        OrderStatistics.of(
            sorted,
            List.of(
                new Expr.Call("_mode(anyarray)", List.of(), SqlType.BIGINT),
                new Expr.Call(
                    "_percentile_disc(anyarray,float8)",
                    List.of(Constants.of(SqlType.DOUBLE, 0.5)),
                    SqlType.BIGINT)));
    return Stream.of(
            distinct("count", SqlType.BIGINT),
            distinct("sum", SqlType.NUMERIC),
            distinct("min", SqlType.BIGINT),
            picks)
        .flatMap(call -> Stream.of(Arguments.of(call, true), Arguments.of(call, false)));
  }

  @ParameterizedTest
  @MethodSource("calls")
  void workDoesNotGrowWithTheGroup(AggregateCall call, boolean retractable) {
    long small = work(call, retractable, 2_000);
    long large = work(call, retractable, 20_000);
    assertTrue(large < small * 1.5 && large < 600L * CHANGES, small + " bytes, then " + large);
  }

  private static AggregateCall distinct(String function, SqlType type) {
    return new AggregateCall(function, List.of(VALUE), true, Expr.TRUE, List.of(), type);
  }

  /** The bytes moved by single changes, each of which loads the group, shows it, and saves it. */
  private static long work(AggregateCall call, boolean retractable, int size) {
    long[] values = new Random(1).longs(size + CHANGES, 0, 1L << 30).toArray();
    Batch rows = new Batch(values.length, new LongColumn(values, values.length, null));
    Metered store = new Metered();
    Accumulator group =
        new Aggregation(List.of(), List.of(call))
            .accumulators(
                retractable, new Overflow(store, new AtomicLong()::incrementAndGet, true))[0];
    group.grow(1);
    group.add(rows, new int[size], 0, size);
    for (int change = 0; change < CHANGES; change++) {
      if (retractable && change % 2 == 1) {
        group.remove(rows, change, 0);
      } else {
        group.add(rows, size + change, 0);
      }
      group.result(0, ColumnBuilder.of(call.type(), 1));
      ByteWriter stored = new ByteWriter();
      group.write(0, stored);
      group.clear(0);
      group.read(0, new ByteReader(stored.toArray()));
      store.bytes = change == 0 ? 0 : store.bytes + stored.size();
    }
    return store.bytes;
  }
}
