package sluice.engine.plain;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;
import sluice.values.codec.KeyCodec;
import sluice.values.codec.SortedKeys;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Selection;
import sluice.values.plan.Plan;
import sluice.values.plan.SortKey;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * A stable sort. When only the first rows are wanted it drops the others as it goes, and then turns
 * away each row that does not beat the last one kept.
 */
final class Sorting {
  private final List<SqlType> types;
  private final KeyCodec codec;
  private final Memory.Share share;
  private final Scope scope;
  private final long wanted;
  private HeldBatch rows;
  private SortedKeys keys;

  /** The key to beat, or nothing yet. */
  private byte @Nullable [] lastKept;

  private Sorting(
      List<SqlType> types, KeyCodec codec, long wanted, Memory.Share share, Scope scope) {
    this.types = types;
    this.codec = codec;
    this.wanted = wanted;
    this.share = share;
    this.scope = scope;
    rows = new HeldBatch(types, share, 0);
    keys = new SortedKeys(codec);
  }

  static Step step(Plan.Sort plan, Steps steps, ToLongFunction<Scope> wanted) {
    Step input = steps.extending(plan.input(), plan.keys().stream().map(SortKey::value).toList());
    List<SqlType> types = Field.types(plan.fields());
    KeyCodec codec = KeyCodec.sorting(plan.keys());
    return scope -> {
      long count = wanted.applyAsLong(scope);
      return new Blocking(
          input,
          scope,
          "a sort",
          (rows, share) -> new Sorting(types, codec, count, share, scope).sort(rows));
    };
  }

  private BatchSource sort(BatchSource input) {
    for (Batch batch = input.next(); batch != null; batch = input.next()) {
      add(contenders(batch));
      if (rows.size() / 2 > wanted) {
        keepFirst();
      }
    }
    return Blocking.rows(
        rows.build(), keys.order(scope::checkCancelled), (int) Math.min(wanted, keys.size()));
  }

  private Batch contenders(Batch batch) {
    byte[] bar = lastKept;
    if (bar == null) {
      return batch;
    }
    Batch values = batch.project(types.size(), batch.width());
    ByteWriter key = new ByteWriter();
    return batch.select(
        Selection.all(batch.size())
            .filter(
                row -> {
                  codec.write(values, row, key.clear());
                  return Arrays.compareUnsigned(key.array(), 0, key.size(), bar, 0, bar.length) < 0;
                }));
  }

  private void add(Batch batch) {
    long before = keys.bytes();
    rows.add(batch.project(0, types.size()));
    keys.add(batch.project(types.size(), batch.width()));
    share.add(keys.bytes() - before);
  }

  private void keepFirst() {
    int count = (int) Math.max(1, wanted);
    int[] order = keys.order(scope::checkCancelled);
    Batch kept = rows.build().gather(order, count);
    lastKept = keys.key(order[count - 1]);
    keys = keys.gather(order, count);
    share.resize(keys.bytes());
    rows = new HeldBatch(types, share, 0);
    rows.add(kept);
  }
}
