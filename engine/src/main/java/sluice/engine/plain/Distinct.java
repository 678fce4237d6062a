package sluice.engine.plain;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.hash.GroupTable;
import sluice.values.type.SqlType;

/** Passes on each row the first time it is seen, without waiting for the rest. */
final class Distinct implements BatchSource {
  private final BatchSource input;
  private final GroupTable seen;
  private final Memory.Share share;

  Distinct(BatchSource input, List<SqlType> types, Scope scope) {
    this.input = input;
    seen = new GroupTable(types);
    share = scope.memory().share("DISTINCT");
  }

  @Override
  public @Nullable Batch next() {
    Batch batch = input.next();
    if (batch == null) {
      return null;
    }
    int before = seen.size();
    seen.assign(batch, 0, batch.size(), new int[batch.size()]);
    share.resize(seen.bytes());
    return seen.keys(before, seen.size());
  }

  @Override
  public void close() {
    input.close();
    share.release();
  }
}
