package sluice.engine.plain;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.engine.condition.Effects;
import sluice.engine.condition.JoinKeys;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Column;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;

/**
 * The input of a filter that runs for each row of an outer query. After a few runs its rows are
 * held, by the columns that the filter equates with outer values, so each later run reads only
 * those that can pass. Rows that do not fit in half the free memory are read again each time.
 */
final class RepeatedInput implements Step {
  private static final int RUNS_BEFORE_HOLDING = 4;

  private final Step plain;
  private final Supplier<JoinSide> side;
  private final List<Expr> wanted;
  private long runs;
  private @Nullable RowIndex index;

  private RepeatedInput(Step plain, Supplier<JoinSide> side, List<Expr> wanted) {
    this.plain = plain;
    this.side = side;
    this.wanted = wanted;
  }

  static Step step(Plan.Filter filter, Steps steps) {
    Step plain = steps.of(filter.input());
    List<Expr> keys = new ArrayList<>();
    List<Expr> wanted = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(filter.condition())) {
      for (int first = 0; first < 2 && Exprs.calls(term, "=") && !Effects.canFail(term); first++) {
        Expr key = term.operands().get(first);
        Expr value = term.operands().get(1 - first);
        if (!Effects.isCorrelated(key)
            && Effects.isCorrelated(value)
            && Exprs.within(value, 0, 0)) {
          List<Expr> alike = JoinKeys.alike(key, value);
          keys.add(alike.get(0));
          wanted.add(alike.get(1));
        }
      }
    }
    Plan whole = withoutOuterBounds(filter.input());
    if (Effects.isCorrelated(whole) || Effects.isVolatile(whole)) {
      return plain;
    }
    List<Integer> strict = IntStream.range(0, keys.size()).boxed().toList();
    return new RepeatedInput(
        plain, () -> JoinSide.of(whole, keys, strict, null, new Steps(false)), wanted);
  }

  @Override
  public BatchSource open(Scope scope) {
    return new Deferred(
        () -> {
          if (runs++ == RUNS_BEFORE_HOLDING) {
            index = hold(side.get(), scope);
          }
          return index == null ? plain.open(scope) : lookUp(index, scope);
        });
  }

  private static Plan withoutOuterBounds(Plan plan) {
    if (!(plan instanceof Plan.Scan scan)) {
      return plan;
    }
    return new Plan.Scan(
        scan.relation(),
        scan.name(),
        scan.columns(),
        scan.fields(),
        scan.bounds().stream().filter(bound -> !Effects.isCorrelated(bound)).toList());
  }

  private static @Nullable RowIndex hold(JoinSide side, Scope scope) {
    Memory.Share trial = new Memory(new MemoryPool(scope.memory().free() / 2)).share("a subquery");
    try (BatchSource rows = side.step().open(scope)) {
      Batch all = new HeldBatch(side.types(), trial, RowIndex.BYTES_PER_ROW).addAll(rows).build();
      RowIndex held =
          new RowIndex(side, all, IntStream.range(0, all.size()).toArray(), trial, scope);
      scope.memory().share("a subquery").add(trial.bytes());
      return held;
    } catch (SqlException e) {
      // A plain run may stop before the row that failed, and raises the error itself if not.
      if (e.state() == SqlState.OUT_OF_MEMORY || e.state().blamesRow()) {
        return null;
      }
      throw e;
    }
  }

  private BatchSource lookUp(RowIndex held, Scope scope) {
    Column[] key =
        wanted.stream()
            .map(value -> Values.repeat(value.type(), Programs.evaluate(value, scope), 1))
            .toArray(Column[]::new);
    int group = held.find(new Batch(1, key))[0];
    int start = held.start(group);
    return Blocking.runs(
        held.end(group) - start,
        HeldBatch.rowsPerBatch(HeldBatch.rowBytes(held.columns())),
        (from, to) -> held.rows(start + from, start + to));
  }
}
