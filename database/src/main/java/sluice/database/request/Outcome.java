package sluice.database.request;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.BatchSource;
import sluice.values.type.Field;

/**
 * What a statement returns.
 *
 * @param tag the command tag; null stands for {@code SELECT} and the number of rows
 * @param rows holds a snapshot until it is closed
 */
public record Outcome(
    @Nullable String tag, @Nullable List<Field> fields, @Nullable BatchSource rows) {
  public static Outcome done(String tag) {
    return new Outcome(tag, null, null);
  }
}
