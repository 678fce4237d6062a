package sluice.engine.plain;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import sluice.engine.condition.JoinKeys;
import sluice.values.codec.KeyCodec;
import sluice.values.codec.SortedKeys;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;

/**
 * The match of an as-of join: a right value must be below the left one, or above it, and the
 * nearest wins. Of right rows that tie, the last wins from below and the first from above.
 */
record Nearest(Expr left, Expr right, boolean below, boolean inclusive) {
  static Nearest of(Expr match, int leftWidth) {
    String operator = match instanceof Expr.Call call ? call.name() : "";
    List<Expr> sides =
        Set.of("<", "<=", ">", ">=").contains(operator)
            ? JoinKeys.sides(match, leftWidth)
            : List.of();
    if (sides.isEmpty()) {
      throw SqlException.unsupported(
          "this MATCH_CONDITION", "Compare a value of each input with <, <=, > or >=.");
    }
    boolean leftFirst = Exprs.within(match.operands().get(0), 0, leftWidth);
    return new Nearest(
        sides.get(0),
        Exprs.shift(sides.get(1), -leftWidth),
        operator.startsWith(">") == leftFirst,
        operator.endsWith("="));
  }

  SortedKeys keys(Batch matched) {
    return SortedKeys.of(new KeyCodec(List.of(left.type())), matched);
  }

  /** The first {@code count} right rows in the order in which they are preferred. */
  int[] order(SortedKeys values, int count, Scope scope) {
    int[] ascending =
        Arrays.stream(values.order(scope::checkCancelled)).filter(row -> row < count).toArray();
    return below
        ? IntStream.range(0, count).map(i -> ascending[count - 1 - i]).toArray()
        : ascending;
  }

  /** The first place among a group's rows whose value matches that of a left row. */
  int first(RowIndex index, int group, SortedKeys rightValues, SortedKeys leftValues, int leftRow) {
    int low = index.start(group);
    int high = index.end(group);
    while (low < high) {
      int middle = low + high >>> 1;
      int order = rightValues.compare(index.row(middle), leftValues, leftRow);
      if (order == 0 ? inclusive : order < 0 == below) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
