package sluice.values.compile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Selection;
import sluice.values.column.Values;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.function.Casts;
import sluice.values.plan.Expr;

/** Runs a generated loop for what must be computed, and gathers or repeats the rest. */
final class FusedProgram implements Program {
  private final List<Expr> projections;
  private final boolean[] isComputed;
  private final List<Expr> computed = new ArrayList<>();
  private final KernelSource.@Nullable Compiled loop;

  FusedProgram(Expr condition, List<Expr> projections) {
    this.projections = projections.stream().map(FusedProgram::withoutIdleCasts).toList();
    isComputed = new boolean[projections.size()];
    for (int p = 0; p < isComputed.length; p++) {
      isComputed[p] = !needsNoCode(projections.get(p));
      if (isComputed[p]) {
        computed.add(projections.get(p));
      }
    }
    loop =
        condition.equals(Expr.TRUE) && computed.isEmpty()
            ? null
            : LoopGenerator.compile(condition, computed);
  }

  static boolean needsNoCode(Expr projection) {
    Expr bare = withoutIdleCasts(projection);
    return bare instanceof Expr.ColumnRef
        || bare instanceof Expr.Constant
        || bare instanceof Expr.Parameter;
  }

  @Override
  public Result run(Batch input, Selection rows, Environment environment) {
    return run(input, rows, environment, Long.MAX_VALUE).result();
  }

  @Override
  public Part runPart(Batch input, Selection rows, Environment environment) {
    return run(input, rows, environment, PART_BYTES);
  }

  private Part run(Batch input, Selection all, Environment environment, long mostBytes) {
    Selection rows = all.slice(0, rowsToCopy(input, all.size(), environment, mostBytes));
    ColumnBuilder[] outputs = new ColumnBuilder[computed.size()];
    Arrays.setAll(outputs, c -> ColumnBuilder.of(computed.get(c).type(), rows.size()));
    Selection passed = rows;
    int taken = rows.size();
    List<Failure> failures = List.of();
    if (loop != null && !rows.isEmpty()) {
      Kernel kernel = loop.newKernel();
      kernel.bind(input, loop.constants(), outputs, environment);
      int[] kept = new int[rows.size()];
      passed = new Selection(kept, kernel.run(rows.rows(), rows.size(), kept, mostBytes));
      taken -= kernel.rowsLeft;
      failures = kernel.failures();
    }
    Column[] columns = new Column[projections.size()];
    int next = 0;
    for (int p = 0; p < columns.length; p++) {
      columns[p] =
          isComputed[p]
              ? outputs[next++].build()
              : plain(projections.get(p), input, passed, environment);
    }
    return new Part(taken, new Result(passed, new Batch(passed.size(), columns), failures));
  }

  /**
   * How many rows the projections that need no code leave room for. A long constant, or one column
   * named many times, makes an output far larger than its input.
   */
  private int rowsToCopy(Batch input, int rows, Environment environment, long mostBytes) {
    if (rows < 2 || mostBytes == Long.MAX_VALUE) {
      return rows;
    }
    long bytes = 0;
    for (int p = 0; p < isComputed.length; p++) {
      Expr projection = projections.get(p);
      if (projection instanceof Expr.ColumnRef reference) {
        bytes += input.column(reference.index()).bytes();
      } else if (!isComputed[p] && !projection.type().isLong()) {
        bytes += input.size() * plain(projection, input, Selection.all(1), environment).bytes();
      }
    }
    long room = input.bytes() + mostBytes;
    return bytes <= room ? rows : (int) Math.max(1, Math.min(rows, input.size() * room / bytes));
  }

  private static Column plain(
      Expr projection, Batch input, Selection rows, Environment environment) {
    if (projection instanceof Expr.ColumnRef reference) {
      Column column = input.column(reference.index());
      return rows.size() == input.size() ? column : column.gather(rows.rows(), rows.size());
    }
    return Values.repeat(
        projection.type(), DirectValue.evaluate(projection, environment), rows.size());
  }

  private static Expr withoutIdleCasts(Expr expression) {
    return expression instanceof Expr.Cast cast
            && Casts.keepsColumn(cast.operand().type(), cast.type())
        ? withoutIdleCasts(cast.operand())
        : expression;
  }
}
