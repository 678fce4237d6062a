package sluice.engine.continuous.runtime;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.Selection;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.expression.Environment;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

class SpreadProgramTest {
  @Test
  void aCostlyProgramGivesWhatItDoesOnOneCore() {
    BatchBuilder rows = new BatchBuilder(List.of(SqlType.TEXT, SqlType.BOOLEAN));
    for (int row = 0; row < 3001; row++) {
      rows.addRow(row % 7 == 0 ? "soon" : row % 11 == 0 ? null : row + " minutes", row % 3 != 0);
    }
    Batch input = rows.build();
    Expr condition = new Expr.ColumnRef(1, SqlType.BOOLEAN);
    List<Expr> values =
        List.of(new Expr.Cast(new Expr.ColumnRef(0, SqlType.TEXT), SqlType.INTERVAL, true));
    Selection some = Selection.all(input.size()).filter(row -> row % 5 != 0);
    Environment environment = new Environment.Fixed(Formats.CANONICAL, 0);
    List<String> expected =
        describe(Programs.compile(condition, values).run(input, some, environment));
    Program spread = SpreadProgram.compile(condition, values);
    for (int round = 0; round < 30; round++) {
      assertEquals(expected, describe(spread.run(input, some, environment)));
    }
  }

  private static List<String> describe(Program.Result result) {
    return Stream.concat(
            IntStream.range(0, result.passed().size())
                .mapToObj(
                    i ->
                        result.passed().get(i)
                            + " "
                            + Values.get(SqlType.INTERVAL, result.output().column(0), i)),
            result.failures().stream()
                .map(failure -> failure.row() + " " + failure.error().getMessage()))
        .toList();
  }
}
