package sluice.engine.continuous.runtime;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.Selection;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;

/**
 * Tries the side clauses of an input, or of the result, in written order, and applies the input's
 * {@code WHERE}.
 */
public final class Router extends Stage {
  private final CurrentBatch batch;
  private final DeadLetters deadLetters;
  private final Ledger ledger;
  private final Exits exits;
  private final List<Clause> clauses = new ArrayList<>();
  private final @Nullable Program where;
  private final @Nullable LateRows lateRows;

  private record Clause(Dataflow.Route route, Program when, @Nullable SideOutput side) {}

  public Router(
      OperatorContext context,
      List<Dataflow.Route> routes,
      Expr where,
      @Nullable LateRows lateRows,
      Operator next) {
    super(next);
    batch = context.batch();
    deadLetters = context.outputs().deadLetters();
    ledger = context.ledger();
    exits = context.exits();
    this.where = where.equals(Expr.TRUE) ? null : SpreadProgram.compile(where, List.of());
    this.lateRows = lateRows;
    for (Dataflow.Route route : routes) {
      clauses.add(
          new Clause(
              route,
              SpreadProgram.compile(route.when(), List.of()),
              route.side() == null ? null : context.outputs().side(route.side())));
    }
  }

  @Override
  public void begin(Timeline batchTime) {
    super.begin(batchTime);
    for (Clause clause : clauses) {
      if (clause.side != null) {
        clause.side.begin(batchTime);
      }
    }
  }

  @Override
  public void accept(Chunk chunk) {
    Pass pass = new Pass(chunk);
    for (Clause clause : clauses) {
      switch (clause.route.takes()) {
        case MATCHING ->
            pass.send(clause, pass.test(clause.when, pass.live), clause.route.copies());
        case TURNED_DOWN -> pass.send(clause, pass.turnedDown(), false);
        case LATE -> {
          LateRows late = requireNonNull(lateRows);
          pass.send(
              clause, pass.wanted(late.whollyLate(chunk, pass.live, time)), clause.route.copies());
          pass.send(clause, pass.wanted(late.partlyLate(chunk, pass.live, time)), true);
        }
      }
    }
    Selection filtered = pass.turnedDown();
    ledger.filter(chunk.origin(), chunk.newRows(filtered));
    next.accept(chunk.select(pass.live.minus(filtered)));
  }

  @Override
  public BitSet rehearse(Batch rows) {
    BitSet failing = new BitSet();
    Selection live = Selection.all(rows.size());
    for (Clause clause : clauses) {
      Program.Result result = clause.when.run(rows, live, batch.environment());
      result.failures().forEach(failure -> failing.set(failure.row()));
      live =
          live.minus(Failure.rows(result.failures()))
              .minus(clause.route.copies() ? Selection.NONE : result.passed());
    }
    Selection rest = live;
    next.rehearse(rows.select(rest)).stream().forEach(row -> failing.set(rest.get(row)));
    return failing;
  }

  /** One chunk's way through the clauses. */
  private final class Pass {
    private final Chunk chunk;

    /** The rows that no clause has taken and that have not failed. */
    private Selection live;

    private boolean whereApplied;

    Pass(Chunk chunk) {
      this.chunk = chunk;
      live = Selection.all(chunk.size());
    }

    Selection test(Program condition, Selection rows) {
      Program.Result result = condition.run(chunk.rows(), rows, batch.environment());
      live = live.minus(exits.fail(chunk, result.failures()));
      return result.passed();
    }

    /** Those of the rows that the {@code WHERE} keeps. */
    Selection wanted(Selection rows) {
      return where == null || whereApplied || rows.isEmpty() ? rows : test(where, rows);
    }

    Selection turnedDown() {
      Selection kept = wanted(live);
      whereApplied = true;
      return kept.size() == live.size() ? Selection.NONE : live.minus(kept);
    }

    void send(Clause clause, Selection rows, boolean copied) {
      if (rows.isEmpty()) {
        return;
      }
      Selection failed = Selection.NONE;
      if (clause.side == null) {
        deadLetters.write(chunk.select(rows), chunk.origin(), Dataflow.LATE, copied, List.of());
      } else {
        failed = clause.side.write(chunk.select(rows), copied);
      }
      live = live.minus(copied ? rows.pick(failed) : rows);
    }
  }
}
