package sluice.engine.plain;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Selection;
import sluice.values.hash.GroupTable;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/**
 * {@code INTERSECT} and {@code EXCEPT}: counts the right rows, then passes or drops each left one.
 */
final class SetMatching implements BatchSource {
  private final Plan.SetOperation plan;
  private final BatchSource left;
  private final BatchSource right;
  private final GroupTable table;
  private final Memory.Share share;
  private long[] counts = new long[0];

  private SetMatching(Plan.SetOperation plan, BatchSource left, BatchSource right, Scope scope) {
    this.plan = plan;
    this.left = left;
    this.right = right;
    table = new GroupTable(Field.types(plan.fields()));
    share = scope.memory().share(plan.intersect() ? "INTERSECT" : "EXCEPT");
  }

  static Step step(Plan.SetOperation plan, Steps steps) {
    Step left = steps.of(plan.left());
    Step right = steps.of(plan.right());
    return scope ->
        new SetMatching(plan, left.open(scope), new Deferred(() -> right.open(scope)), scope);
  }

  @Override
  public @Nullable Batch next() {
    for (Batch batch = right.next(); batch != null; batch = right.next()) {
      for (int group : groups(batch, true)) {
        counts[group]++;
      }
    }
    Batch batch = left.next();
    if (batch == null) {
      return null;
    }
    int[] groups = groups(batch, !plan.intersect() && !plan.all());
    return batch.select(Selection.all(batch.size()).filter(row -> passes(groups[row])));
  }

  @Override
  public void close() {
    left.close();
    right.close();
    share.release();
  }

  private int[] groups(Batch batch, boolean add) {
    int[] groups = new int[batch.size()];
    if (!add) {
      table.find(batch, 0, batch.size(), groups);
      return groups;
    }
    table.assign(batch, 0, batch.size(), groups);
    if (table.size() > counts.length) {
      counts = Arrays.copyOf(counts, table.size() * 2);
    }
    share.resize(table.bytes() + (long) counts.length * Long.BYTES);
    return groups;
  }

  private boolean passes(int group) {
    if (group == GroupTable.ABSENT) {
      return !plan.intersect();
    }
    boolean matched = counts[group] > 0;
    if (plan.all()) {
      counts[group]--;
    } else {
      counts[group] = plan.intersect() ? 0 : 1;
    }
    return matched == plan.intersect();
  }
}
