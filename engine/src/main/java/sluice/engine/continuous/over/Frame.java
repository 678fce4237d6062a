package sluice.engine.continuous.over;

import java.util.BitSet;
import java.util.List;
import sluice.engine.aggregate.Aggregation;
import sluice.engine.continuous.groupby.GroupShape;
import sluice.engine.continuous.groupby.Groups;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.continuous.state.SpillPoint;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.Keys;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.RowCodec;
import sluice.values.error.SqlException;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Field;

/**
 * What the {@code OVER} aggregates share: an accumulator for each partition, and rows that come in
 * order.
 */
abstract class Frame extends Stage {
  /** The section of state that holds the rows in the frame, or about to enter it. */
  static final int ROWS = 1;

  private final Ledger ledger;
  private final Exits exits;
  final CachedState state;
  final Groups partitions;
  final SpillPoint spillPoint;
  private final Partitioner partitioner;
  private final BatchBuilder decoded;
  private final Emitter out;
  private final int[] group = new int[1];

  Frame(
      OperatorContext context,
      List<Expr> partition,
      List<AggregateCall> calls,
      boolean slides,
      List<Field> fields,
      Operator next) {
    super(next);
    ledger = context.ledger();
    exits = context.exits();
    partitioner = Partitioner.forAggregates(context, partition, calls);
    partitions =
        context
            .states()
            .keep(
                Groups.restore(
                    GroupShape.of(context, partition, calls, slides, true),
                    context.states().newState(false),
                    Keys.in(0).toArray()));
    spillPoint = context.states().spillPoint(partitions);
    state = context.states().newState(true);
    decoded = new BatchBuilder(Exprs.types(new Aggregation(partition, calls).inputs()));
    out = new Emitter(fields, next::accept);
  }

  @Override
  public final void accept(Chunk chunk) {
    partitioner.run(chunk, this::take);
  }

  private void take(Partitioner.Keyed keyed) {
    ledger.absorb(keyed.chunk());
    spillPoint.spillIfDue();
    addAll(keyed);
  }

  abstract void addAll(Partitioner.Keyed rows);

  /** The partition of a row of the aggregates' inputs. */
  final int partitionOf(Batch values, int row) {
    partitions.assign(values.size() == 1 ? values : values.slice(row, row + 1), 0, 1, group);
    return group[0];
  }

  /** A stored row of the aggregates' inputs. */
  final Batch decode(byte[] stored) {
    RowCodec.read(new ByteReader(stored), decoded, 0, decoded.width());
    decoded.endRow();
    return decoded.build();
  }

  /** Emits a row with its partition's aggregates as they stand. */
  final void emit(Chunk chunk, int row, int partition) {
    out.from(Origin.uncounted(chunk.origin().code())).row().copy(chunk.rows(), row, 0);
    SqlException error = partitions.appendResults(partition, out.row(), chunk.rows().width());
    if (error == null) {
      out.emit(chunk.position(row), false);
    } else {
      out.fail(chunk.position(row), false, error, exits);
    }
  }

  @Override
  protected void drain() {
    out.flush();
  }

  @Override
  public final BitSet rehearse(Batch rows) {
    return partitioner.rehearse(rows);
  }
}
