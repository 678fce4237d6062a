package sluice.engine.continuous.split;

import java.util.List;
import java.util.zip.CRC32C;
import sluice.engine.continuous.runtime.SpreadProgram;
import sluice.values.bytes.ByteWriter;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.expression.Environment;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;

/** Gives each row its lane. State lies by lane, so this function is part of the stored format. */
final class LaneChooser {
  private final Program keys;
  private final KeyCodec codec;
  private final int lanes;
  private final ByteWriter key = new ByteWriter();
  private final CRC32C hash = new CRC32C();

  LaneChooser(List<Expr> keys, int lanes) {
    this.keys = SpreadProgram.compile(Expr.TRUE, keys);
    this.lanes = lanes;
    codec = new KeyCodec(Exprs.types(keys));
  }

  /** A row whose key fails goes to the first lane, whose operator reports it. */
  int[] choose(Batch rows, Environment environment) {
    int[] chosen = new int[rows.size()];
    keys.runInParts(rows, environment, (part, result) -> choose(result, chosen));
    return chosen;
  }

  private void choose(Program.Result result, int[] chosen) {
    for (int row = 0; row < result.passed().size(); row++) {
      codec.write(result.output(), row, key.clear());
      hash.reset();
      hash.update(key.array(), 0, key.size());
      chosen[result.passed().get(row)] = (int) (hash.getValue() * lanes >>> Integer.SIZE);
    }
  }
}
