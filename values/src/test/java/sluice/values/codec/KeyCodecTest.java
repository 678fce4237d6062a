package sluice.values.codec;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sluice.values.Lists;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.plan.Expr;
import sluice.values.plan.SortKey;
import sluice.values.type.Interval;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

class KeyCodecTest {
  private static Batch batch(SqlType type, List<?> values) {
    BatchBuilder rows = new BatchBuilder(List.of(type));
    values.forEach(value -> rows.addRow(new Object[] {value}));
    return rows.build();
  }

  private static void assertAscending(SqlType type, Object... values) {
    Batch rows = batch(type, Lists.concat(List.of(values), Collections.singletonList(null)));
    KeyCodec up = new KeyCodec(List.of(type));
    KeyCodec down = KeyCodec.sorting(List.of(new SortKey(new Expr.ColumnRef(0, type), true, true)));
    for (int row = 1; row < rows.size(); row++) {
      byte[] lower = up.encode(rows, row - 1);
      byte[] higher = up.encode(rows, row);
      assertTrue(Arrays.compareUnsigned(lower, higher) < 0, "after " + values[row - 1]);
      assertTrue(
          Arrays.mismatch(lower, higher) < Math.min(lower.length, higher.length), "a prefix");
      assertTrue(Arrays.compareUnsigned(down.encode(rows, row - 1), down.encode(rows, row)) > 0);
    }
  }

  private static void assertSameKey(SqlType type, Object first, Object second) {
    Batch rows = batch(type, List.of(first, second));
    KeyCodec codec = new KeyCodec(List.of(type));
    assertArrayEquals(codec.encode(rows, 0), codec.encode(rows, 1));
  }

  @Test
  void bytesSortAsValuesDo() {
    assertAscending(SqlType.BIGINT, Long.MIN_VALUE, -1L, 0L, 1L, Long.MAX_VALUE);
    assertAscending(
        SqlType.DOUBLE,
        Double.NEGATIVE_INFINITY,
        -2.0,
        -1e-300,
        0.0,
        1.5,
        Double.POSITIVE_INFINITY,
        Double.NaN);
    assertAscending(
        SqlType.NUMERIC,
        Stream.of(
                "-100",
                "-10.01",
                "-10",
                "-0.001",
                "0",
                "0.0000000099",
                "0.01",
                "1",
                "1.001",
                "1.01",
                "9.99",
                "10",
                "1e30")
            .map(BigDecimal::new)
            .toArray());
    assertAscending(SqlType.TEXT, "", "\1", "\2", "A", "a", "a ", "ab", "é");
    assertAscending(
        SqlType.BYTEA,
        new byte[0],
        new byte[] {0},
        new byte[] {0, 0},
        new byte[] {1},
        new byte[] {-1});
    assertAscending(
        SqlType.INTERVAL,
        new Interval(0, 0, -1),
        new Interval(0, 29, 0),
        new Interval(1, 0, 0),
        new Interval(0, 30, 1));
    assertAscending(
        SqlType.arrayOf(SqlType.INTEGER),
        List.of(),
        List.of(1L),
        List.of(1L, 2L),
        Arrays.asList(1L, null),
        List.of(2L));
    assertAscending(
        SqlType.JSONB,
        "[]",
        "null",
        "\"a\"",
        "2",
        "10",
        "false",
        "true",
        "[9]",
        "[1, 1]",
        "{}",
        "{\"a\": 1}");
  }

  @Test
  void equalValuesGiveEqualBytes() {
    assertSameKey(SqlType.NUMERIC, new BigDecimal("1.0"), new BigDecimal("1.00"));
    assertSameKey(SqlType.DOUBLE, -0.0, 0.0);
    assertSameKey(SqlType.of(Kind.CHAR), "a", "a  ");
    assertSameKey(
        SqlType.INTERVAL, new Interval(1, 0, 0), new Interval(0, 29, Interval.MICROS_PER_DAY));
    assertSameKey(SqlType.JSONB, "{\"a\": [1.0]}", "{\"a\": [1]}");
  }

  @Test
  void storedFormIsFixed() {
    BatchBuilder rows =
        new BatchBuilder(List.of(SqlType.INTEGER, SqlType.TEXT, SqlType.NUMERIC, SqlType.DATE));
    rows.addRow(1L, "a", new BigDecimal("12.30"), null);
    byte[] key =
        new KeyCodec(List.of(SqlType.INTEGER, SqlType.TEXT, SqlType.NUMERIC, SqlType.DATE))
            .encode(rows.build(), 0);
    assertEquals(
        "018000000000000001" + "016100" + "0102800000020d1f00" + "02",
        HexFormat.of().formatHex(key));
  }

  @Test
  void sortedKeysGiveAStableOrder() {
    Random random = new Random(1);
    for (int size : new int[] {0, 1, 13, 5000}) {
      List<String> values =
          Stream.generate(() -> "shared".repeat(random.nextInt(3)) + random.nextInt(300))
              .limit(size)
              .toList();
      int[] expected =
          IntStream.range(0, size)
              .boxed()
              .sorted(Comparator.comparing(values::get))
              .mapToInt(row -> row)
              .toArray();
      assertArrayEquals(
          expected,
          SortedKeys.of(new KeyCodec(List.of(SqlType.TEXT)), batch(SqlType.TEXT, values))
              .order(() -> {}));
    }
  }
}
