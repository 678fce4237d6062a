package sluice.engine.continuous.unnest;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Evaluator;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.expand.Expansion;
import sluice.values.Lists;
import sluice.values.column.Batch;
import sluice.values.column.RowCodec;
import sluice.values.column.Selection;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.type.Field;

/**
 * Repeats each row for the rows of set-returning functions. A row that gets none is filtered.
 *
 * <p>A row that fails has no effect, even if only one of its elements fails. So all elements are
 * rehearsed first. Of a row that has a failing element only that one goes on, as a row of its
 * input, and so reaches {@code error} once.
 */
public final class Expander extends Stage {
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Exits exits;
  private final Node.Expand node;
  private final Expansion expansion;
  private final Evaluator arguments;

  public Expander(OperatorContext context, Node.Expand node, Operator next) {
    super(next);
    batch = context.batch();
    ledger = context.ledger();
    exits = context.exits();
    this.node = node;
    expansion = new Expansion(node.functions());
    arguments =
        new Evaluator(
            context, Expr.TRUE, Lists.concat(node.functions().repeated(), expansion.arguments()));
  }

  @Override
  public void accept(Chunk all) {
    arguments.run(all, result -> expand(all.select(result.passed(), result.output())));
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return arguments.rehearse(
        rows,
        values -> {
          Rehearsal rehearsal = new Rehearsal(elements(values, row -> 0));
          BitSet failing = (BitSet) rehearsal.failing.clone();
          rehearsal.broken.forEach(failure -> failing.set(failure.row()));
          return failing;
        });
  }

  /** The chunk has the columns to repeat, then the arguments. */
  private void expand(Chunk chunk) {
    IntUnaryOperator sourceBytes =
        row -> RowCodec.roomFor(chunk.sources(), chunk.sourceRows()[row]);
    Rehearsal rehearsal = new Rehearsal(elements(chunk.rows(), sourceBytes));
    Selection broken = exits.fail(chunk, rehearsal.broken);
    BitSet done = new BitSet();
    Arrays.stream(broken.rows(), 0, broken.size()).forEach(done::set);
    Selection sound =
        Selection.all(chunk.size()).filter(row -> !done.get(row) && !rehearsal.failing.get(row));
    int kept = chunk.newRows(sound.filter(rehearsal.expanded::get));
    ledger.hold(chunk.origin().code(), kept);
    ledger.filter(chunk.origin(), chunk.newRows(sound) - kept);
    Supplier<Elements.@Nullable Run> runs =
        rehearsal.kept != null ? rehearsal.kept::poll : elements(chunk.rows(), sourceBytes)::next;
    for (Elements.Run run = runs.get(); run != null; run = runs.get()) {
      emit(chunk, run, rehearsal, done);
    }
  }

  /** Hands on a run, but for the elements of rows that are {@code done} or that fail. */
  private void emit(Chunk chunk, Elements.Run run, Rehearsal rehearsal, BitSet done) {
    int from = 0;
    for (int i = 0; i < run.owners().length; i++) {
      int owner = run.owners()[i];
      if (done.get(owner) || rehearsal.failing.get(owner)) {
        emit(chunk, run, Selection.range(from, i), false);
        from = i + 1;
        if (!done.get(owner) && rehearsal.elementsBeforeFailure[owner]-- == 0) {
          emit(chunk, run, Selection.range(i, i + 1), true);
          done.set(owner);
        }
      }
    }
    emit(chunk, run, Selection.range(from, run.owners().length), false);
  }

  private void emit(Chunk chunk, Elements.Run run, Selection elements, boolean standsForRow) {
    if (elements.isEmpty()) {
      return;
    }
    int[] positions = new int[elements.size()];
    int[] sourceRows = new int[elements.size()];
    BitSet retractions = chunk.retractions() == null ? null : new BitSet();
    for (int i = 0; i < positions.length; i++) {
      int owner = run.owners()[elements.get(i)];
      positions[i] = chunk.position(owner);
      sourceRows[i] = chunk.sourceRows()[owner];
      if (retractions != null && chunk.retracts(owner)) {
        retractions.set(i);
      }
    }
    Batch rows = run.rows().select(elements);
    long uncounted = Origin.uncounted(chunk.origin().code());
    if (standsForRow) {
      next.accept(
          new Chunk(rows, positions, retractions, chunk.origin(), chunk.sources(), sourceRows));
    } else if (node.atomic()) {
      // An error table shows the input's row. It is another batch, since elements are no events.
      Batch sources = chunk.sources().project(0, chunk.sources().width());
      next.accept(
          new Chunk(
              rows,
              positions,
              retractions,
              Origin.of(uncounted, chunk.origin().fields()),
              sources,
              sourceRows));
    } else {
      next.accept(Chunk.of(rows, positions, retractions, Origin.of(uncounted, node.fields())));
    }
  }

  private Elements elements(Batch values, IntUnaryOperator sourceBytes) {
    return new Elements(
        expansion, Field.types(node.functions().added()), values, sourceBytes, batch.environment());
  }

  /** What would become of each row of a batch. */
  private final class Rehearsal {
    final BitSet expanded = new BitSet();

    /** The rows that have an element which fails further on, and how many come before the first. */
    final BitSet failing = new BitSet();

    final int[] elementsBeforeFailure;

    /** The rows on which a set-returning function itself fails. */
    final List<Failure> broken;

    /** The elements, unless they are too many to keep and must be made again. */
    final @Nullable Queue<Elements.Run> kept;

    Rehearsal(Elements elements) {
      elementsBeforeFailure = new int[elements.inputRows()];
      Queue<Elements.Run> runs = new ArrayDeque<>();
      long bytes = 0;
      for (Elements.Run run = elements.next(); run != null; run = elements.next()) {
        note(run.owners(), node.atomic() ? next.rehearse(run.rows()) : new BitSet());
        bytes += run.rows().bytes();
        if (bytes <= Program.PART_BYTES) {
          runs.add(run);
        }
      }
      broken = elements.failures();
      kept = bytes <= Program.PART_BYTES ? runs : null;
    }

    private void note(int[] owners, BitSet failingElements) {
      for (int i = 0; i < owners.length; i++) {
        expanded.set(owners[i]);
        if (failingElements.get(i)) {
          failing.set(owners[i]);
        } else if (!failing.get(owners[i])) {
          elementsBeforeFailure[owners[i]]++;
        }
      }
    }
  }
}
