package sluice.engine.continuous.runtime;

import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import sluice.engine.aggregate.Aggregation;
import sluice.values.Lists;
import sluice.values.bytes.ByteWriter;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;

/**
 * Computes the key of each row, and any other values that an operator needs, before the row touches
 * state.
 */
public final class Partitioner {
  private final Evaluator evaluator;
  private final KeyCodec codec;
  private final ByteWriter scratch = new ByteWriter();
  private final int keys;

  /** The rows on which nothing failed, with their keys and then the other values as columns. */
  public final class Keyed {
    private final Chunk chunk;
    private final Batch values;

    private Keyed(Chunk chunk, Batch values) {
      this.chunk = chunk;
      this.values = values;
    }

    public Chunk chunk() {
      return chunk;
    }

    public Batch values() {
      return values;
    }

    public byte[] key(int row) {
      codec.write(values, row, scratch.clear());
      return scratch.toArray();
    }

    public boolean hasNullKey(int row) {
      for (int c = 0; c < keys; c++) {
        if (values.column(c).isNull(row)) {
          return true;
        }
      }
      return false;
    }
  }

  public Partitioner(OperatorContext context, List<Expr> keys, List<Expr> others) {
    evaluator = new Evaluator(context, Expr.TRUE, Lists.concat(keys, others));
    codec = new KeyCodec(Exprs.types(keys));
    this.keys = keys.size();
  }

  /** Also computes what the aggregates take, laid out as their accumulators expect. */
  public static Partitioner forAggregates(
      OperatorContext context, List<Expr> keys, List<AggregateCall> calls) {
    List<Expr> inputs = new Aggregation(keys, calls).inputs();
    return new Partitioner(context, keys, inputs.subList(keys.size(), inputs.size()));
  }

  /** Hands on the rows on which nothing fails, in as many parts as their size needs. */
  public void run(Chunk chunk, Consumer<Keyed> next) {
    evaluator.run(
        chunk, result -> next.accept(new Keyed(chunk.select(result.passed()), result.output())));
  }

  public BitSet rehearse(Batch rows) {
    return evaluator.rehearse(rows);
  }
}
