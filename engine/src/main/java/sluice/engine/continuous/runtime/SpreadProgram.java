package sluice.engine.continuous.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import sluice.values.Lists;
import sluice.values.column.Batch;
import sluice.values.column.Selection;
import sluice.values.compile.Programs;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.parallel.OrderedTasks;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;

/**
 * An operator's program, which shares a batch among the idle cores once it has proved costly. Where
 * a row is computed never changes what it gives.
 */
public final class SpreadProgram implements Program {
  /** A part must take this long to repay waking a core and joining the results. */
  private static final long PART_NANOS = 300_000;

  private static final int LEAST_PART_ROWS = 256;

  private final Program program;
  private volatile long nanosPerRow;

  private SpreadProgram(Program program) {
    this.program = program;
  }

  /**
   * As {@link Programs#compile}. A user's function is only ever called on its query's own thread.
   */
  public static Program compile(Expr condition, List<Expr> projections) {
    Program program = Programs.compile(condition, projections);
    boolean confined =
        Lists.concat(List.of(condition), projections).stream()
            .anyMatch(
                whole ->
                    Exprs.contains(
                        whole,
                        part -> part instanceof Expr.JavaCall || part instanceof Expr.Subquery));
    return confined ? program : new SpreadProgram(program);
  }

  @Override
  public Result run(Batch input, Selection rows, Environment environment) {
    return spread(rows, share -> new Part(share.size(), program.run(input, share, environment)))
        .result();
  }

  @Override
  public Part runPart(Batch input, Selection rows, Environment environment) {
    return spread(rows, share -> program.runPart(input, share, environment));
  }

  private Part spread(Selection rows, Function<Selection, Part> work) {
    if (rows.size() < 2 * LEAST_PART_ROWS) {
      return work.apply(rows);
    }
    int parts =
        (int)
            Math.min(
                Math.min(OrderedTasks.DEPTH, rows.size() / LEAST_PART_ROWS),
                nanosPerRow * rows.size() / PART_NANOS);
    if (parts < 2) {
      return timed(rows, work);
    }
    OrderedTasks<Part> running = new OrderedTasks<>();
    for (int part = 0; part < parts; part++) {
      Selection share = rows.slice(start(rows, part, parts), start(rows, part + 1, parts));
      running.add(part > 0, () -> timed(share, work));
    }
    List<Batch> outputs = new ArrayList<>();
    List<Failure> failures = new ArrayList<>();
    int[] passed = new int[rows.size()];
    int count = 0;
    int taken = 0;
    // What follows a share that stopped early is dropped, and computed again by the next call.
    for (int part = 0; part < parts && taken == start(rows, part, parts); part++) {
      Part done = running.take();
      taken += done.rows();
      Result result = done.result();
      System.arraycopy(result.passed().rows(), 0, passed, count, result.passed().size());
      count += result.passed().size();
      outputs.add(result.output());
      failures.addAll(result.failures());
    }
    running.clear();
    return new Part(
        taken, new Result(new Selection(passed, count), Batch.concat(outputs), failures));
  }

  private static int start(Selection rows, int part, int parts) {
    return (int) ((long) rows.size() * part / parts);
  }

  /**
   * The estimate falls at once and rises slowly, so that a pause of the JVM does not count as work.
   */
  private Part timed(Selection rows, Function<Selection, Part> work) {
    long start = System.nanoTime();
    Part part = work.apply(rows);
    // Rows whose outputs are too large for one part are not spread, since each core would fill one.
    nanosPerRow =
        part.rows() < rows.size()
            ? 0
            : Math.min((System.nanoTime() - start) / rows.size(), 2 * nanosPerRow + 1);
    return part;
  }
}
