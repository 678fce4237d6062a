package sluice.values.hash;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.Values;
import sluice.values.type.SqlType;

class GroupTableTest {
  @Test
  void numbersKeysInFirstSeenOrderAndStartsAfreshWhenCleared() {
    List<SqlType> types = List.of(SqlType.TEXT, SqlType.BIGINT);
    GroupTable table = new GroupTable(types);
    Random random = new Random(2);
    for (int spread : new int[] {3, 5000, 40}) {
      Map<List<Object>, Integer> expected = new LinkedHashMap<>();
      BatchBuilder rows = new BatchBuilder(types);
      int[] wanted = new int[20_000];
      for (int row = 0; row < wanted.length; row++) {
        int pick = random.nextInt(spread);
        String text = pick == 0 ? null : pick == 1 ? "" : "k".repeat(pick % 23) + pick;
        Long number = random.nextInt(3) == 0 ? null : Long.valueOf(random.nextInt(2));
        rows.addRow(text, number);
        wanted[row] = expected.computeIfAbsent(Arrays.asList(text, number), key -> expected.size());
      }
      Batch batch = rows.build();
      int[] groups = new int[wanted.length];
      table.assign(batch, 0, 777, groups);
      table.assign(batch, 777, groups.length, groups);
      assertArrayEquals(wanted, groups);
      Batch keys = table.keys(1, table.size());
      assertEquals(
          List.copyOf(expected.keySet()).subList(1, expected.size()),
          IntStream.range(0, keys.size())
              .mapToObj(
                  row ->
                      Arrays.asList(
                          Values.get(SqlType.TEXT, keys.column(0), row),
                          Values.get(SqlType.BIGINT, keys.column(1), row)))
              .toList());
      table.clear();
      table.find(batch, 0, 1, groups);
      assertEquals(GroupTable.ABSENT, groups[0]);
    }
  }

  @Test
  void equalValuesShareAGroupThatShowsTheFirst() {
    List<SqlType> types = List.of(SqlType.NUMERIC, SqlType.DOUBLE);
    BatchBuilder rows = new BatchBuilder(types);
    rows.addRow(new BigDecimal("1.00"), -0.0);
    rows.addRow(new BigDecimal("1.0"), 0.0);
    rows.addRow(new BigDecimal("1.0"), Double.NaN);
    GroupTable table = new GroupTable(types);
    int[] groups = new int[3];
    table.assign(rows.build(), 0, 3, groups);
    assertArrayEquals(new int[] {0, 0, 1}, groups);
    assertEquals(
        new BigDecimal("1.00"), Values.get(SqlType.NUMERIC, table.keys(0, 1).column(0), 0));
    assertEquals(-0.0, Values.get(SqlType.DOUBLE, table.keys(0, 1).column(1), 0));
  }

  @Test
  void withoutKeysEveryRowIsInOneGroup() {
    GroupTable table = new GroupTable(List.of());
    int[] groups = {7, 7};
    table.assign(new Batch(2), 0, 2, groups);
    assertArrayEquals(new int[2], groups);
    assertEquals(1, table.size());
  }
}
