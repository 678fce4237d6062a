package sluice.engine.plain;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.codec.SortedKeys;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Column;
import sluice.values.column.Selection;
import sluice.values.expression.Program;
import sluice.values.plan.Plan;

/**
 * Finds the partners of each probing row among the held rows, a batch of pairs at a time. Probing
 * rows keep their order; held rows that are returned without a partner come last.
 */
final class Probing implements BatchSource {
  /** Pairs of a probing and a held row. */
  private static final class Pairs {
    int[] probing = new int[16];
    int[] held = new int[16];
    int size;

    void add(int probingRow, int heldRow) {
      if (size == held.length) {
        probing = Arrays.copyOf(probing, size * 4);
        held = Arrays.copyOf(held, size * 4);
      }
      probing[size] = probingRow;
      held[size++] = heldRow;
    }
  }

  private final JoinStep join;
  private final boolean swapped;
  private final JoinSide probingSide;
  private final BatchSource input;
  private final Scope scope;
  private final RowIndex index;
  private final @Nullable SortedKeys heldValues;

  /** The last held row, which is all NULL and pads a row without a partner. */
  private final int padding;

  private final boolean firstPartnerOnly;
  private final boolean returnsPartnered;
  private final boolean returnsUnpartnered;
  private final BitSet heldPartnered = new BitSet();
  private final BitSet partnered = new BitSet();
  private final Pairs candidates = new Pairs();
  private final Pairs results = new Pairs();

  private final long widestHeld;

  private Batch batch = new Batch(0);

  /** How many pairs make a batch. */
  private int most;

  /** For each probing row, the places in the index that have yet to be tried. */
  private int[] places = new int[0];

  private int[] ends = new int[0];

  /** The first probing row that has places left. */
  private int current;

  private @Nullable BatchSource leftovers;

  /** The left input is the held one if {@code swapped} is set. */
  Probing(
      JoinStep join,
      boolean swapped,
      Batch held,
      BatchSource input,
      Memory.Share share,
      Scope scope) {
    this.join = join;
    this.swapped = swapped;
    this.input = input;
    this.scope = scope;
    probingSide = swapped ? join.right() : join.left();
    JoinSide heldSide = swapped ? join.left() : join.right();
    padding = held.size() - 1;
    Nearest nearest = join.nearest();
    int[] order;
    if (nearest == null) {
      heldValues = null;
      order = IntStream.range(0, padding).toArray();
    } else {
      heldValues = nearest.keys(heldSide.matched(held));
      share.add(heldValues.bytes());
      order = nearest.order(heldValues, padding, scope);
    }
    index = new RowIndex(heldSide, held, order, share, scope);
    widestHeld = HeldBatch.widestRow(index.columns());
    Plan.JoinKind kind = join.kind();
    firstPartnerOnly = nearest != null || (!swapped && !kind.returnsPairs());
    returnsPartnered = kind.returnsPairs() || (!swapped && kind == Plan.JoinKind.SEMI);
    returnsUnpartnered =
        swapped ? kind.padsRightRows() : kind.padsLeftRows() || kind == Plan.JoinKind.ANTI;
  }

  @Override
  public @Nullable Batch next() {
    scope.checkCancelled();
    if (leftovers == null && current == batch.size()) {
      Batch next = Subqueries.nextRows(input);
      if (next == null) {
        leftovers = leftovers();
      } else {
        load(next);
      }
    }
    if (leftovers != null) {
      return leftovers.next();
    }
    int first = current;
    findCandidates();
    choose(first, passing());
    Batch probing = batch.gather(results.probing, results.size);
    if (!join.kind().returnsPairs()) {
      return swapped ? index.columns().slice(0, 0) : probing;
    }
    return sideBySide(probing, index.columns().gather(results.held, results.size));
  }

  private void load(Batch next) {
    batch = probingSide.columns(next);
    most = HeldBatch.rowsPerBatch(HeldBatch.widestRow(batch) + widestHeld);
    current = 0;
    partnered.clear();
    int[] groups = index.find(probingSide.keys(next));
    places = new int[groups.length];
    ends = new int[groups.length];
    Nearest nearest = join.nearest();
    SortedKeys values = nearest == null ? null : nearest.keys(probingSide.matched(next));
    for (int row = 0; row < groups.length; row++) {
      places[row] =
          nearest == null
              ? index.start(groups[row])
              : nearest.first(
                  index, groups[row], requireNonNull(heldValues), requireNonNull(values), row);
      ends[row] =
          firstPartnerOnly && join.rest() == null
              ? Math.min(places[row] + 1, index.end(groups[row]))
              : index.end(groups[row]);
    }
  }

  private void findCandidates() {

    candidates.size = 0;
    for (; current < batch.size(); current++) {
      int end = firstPartnerOnly && partnered.get(current) ? 0 : ends[current];
      while (places[current] < end) {
        if (candidates.size == most) {
          return;
        }
        candidates.add(current, index.row(places[current]++));
      }
    }
  }

  /** The candidates on which the rest of the condition holds. */
  private Selection passing() {
    Program rest = join.rest();
    if (rest == null) {
      return Selection.all(candidates.size);
    }
    int leftWidth = join.left().width();
    Column[] columns = new Column[join.restColumns().size()];
    for (int c = 0; c < columns.length; c++) {
      int column = join.restColumns().get(c);
      boolean probing = column < leftWidth != swapped;
      columns[c] =
          (probing ? batch : index.columns())
              .column(column < leftWidth ? column : column - leftWidth)
              .gather(probing ? candidates.probing : candidates.held, candidates.size);
    }
    Program.Result result = rest.run(new Batch(candidates.size, columns), scope);
    result.orThrow();
    return result.passed();
  }

  /** Settles what is returned for the probing rows from {@code first} up to the current one. */
  private void choose(int first, Selection passing) {
    results.size = 0;
    int next = 0;
    for (int row = first; row <= current && row < batch.size(); row++) {
      for (; next < passing.size() && candidates.probing[passing.get(next)] == row; next++) {
        int held = candidates.held[passing.get(next)];
        if (returnsPartnered && !(firstPartnerOnly && partnered.get(row))) {
          results.add(row, held);
        }
        partnered.set(row);
        if (swapped || join.kind().padsRightRows()) {
          heldPartnered.set(held);
        }
      }
      if (returnsUnpartnered && row < current && !partnered.get(row)) {
        results.add(row, padding);
      }
    }
  }

  /** The held rows that are returned by themselves, once every probing row has been seen. */
  private BatchSource leftovers() {
    Plan.JoinKind kind = join.kind();
    if (!(swapped ? kind.padsLeftRows() || !kind.returnsPairs() : kind.padsRightRows())) {
      return () -> null;
    }
    if (kind != Plan.JoinKind.SEMI) {
      heldPartnered.flip(0, padding);
    }
    int[] rows = heldPartnered.stream().toArray();
    BatchSource held = Blocking.rows(index.columns(), rows, rows.length);
    return () -> {
      Batch next = held.next();
      return next == null || !kind.returnsPairs()
          ? next
          : sideBySide(probingSide.nulls(next.size()), next);
    };
  }

  private Batch sideBySide(Batch probing, Batch held) {
    return swapped ? held.with(probing) : probing.with(held);
  }
}
