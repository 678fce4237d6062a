package sluice.engine.continuous.join;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.type.Field;

/** What one side of a {@code NOT IN} compares, computed a batch at a time. */
final class ComparedValues {
  private final CurrentBatch current;
  private final Exits exits;
  private final Program program;
  private final KeyCodec codec;
  private final Origin origin;
  private final Map<Integer, SqlException> errors = new HashMap<>();
  private @Nullable Batch rows;
  private byte[][] values = new byte[0][];

  ComparedValues(OperatorContext context, Expr value, List<Field> fields) {
    current = context.batch();
    exits = context.exits();
    program = Programs.compile(Expr.TRUE, List.of(value));
    codec = new KeyCodec(List.of(value.type()));
    origin = Origin.result(fields);
  }

  /** A row's value as a key, or null if it fails. */
  byte @Nullable [] of(Batch batch, int row) {
    if (batch != rows) {
      Program.Result result = program.run(batch, current.environment());
      rows = batch;
      values = new byte[batch.size()][];
      for (int i = 0; i < result.passed().size(); i++) {
        values[result.passed().get(i)] = codec.encode(result.output(), i);
      }
      errors.clear();
      result.failures().forEach(failure -> errors.put(failure.row(), failure.error()));
    }
    return values[row];
  }

  /** As {@link #of}. A comparison that fails is an error, and no match. */
  byte @Nullable [] arriving(StreamJoin.Arrival row) {
    Batch batch = row.chunk().rows();
    byte[] value = of(batch, row.row());
    if (value == null && !row.retracts()) {
      exits.fail(
          Chunk.at(row.position(), batch.slice(row.row(), row.row() + 1), origin),
          List.of(new Failure(0, requireNonNull(errors.get(row.row())))));
    }
    return value;
  }
}
