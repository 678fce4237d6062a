package sluice.database.read;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.database.access.Rights;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Column;
import sluice.values.column.Values;

/**
 * A scan of the dead letters that leaves out those of relations which the user may not select from.
 */
final class LetterScan implements BatchSource {
  private final BatchSource letters;
  private final Rights rights;

  /** The source has {@link DeadLetters#RELATIONS} as a further, last column. */
  LetterScan(BatchSource letters, Rights rights) {
    this.letters = letters;
    this.rights = rights;
  }

  @Override
  public @Nullable Batch next() {
    Batch rows = letters.next();
    if (rows == null) {
      return null;
    }
    int last = rows.width() - 1;
    int[] shown =
        IntStream.range(0, rows.size()).filter(row -> isShown(rows.column(last), row)).toArray();
    return rows.project(0, last).gather(shown, shown.length);
  }

  private boolean isShown(Column relations, int row) {
    return Values.get(DeadLetters.RELATIONS.type(), relations, row) instanceof List<?> ids
        && rights.maySelect(ids.stream().map(Long.class::cast).toList());
  }

  @Override
  public void close() {
    letters.close();
  }
}
