package sluice.values.expression;

import java.util.List;
import sluice.values.column.Selection;
import sluice.values.error.SqlException;

/** A row of a batch on which an expression or a constraint failed. */
public record Failure(int row, SqlException error) {
  /** The rows of failures that are in order. */
  public static Selection rows(List<Failure> failures) {
    return new Selection(failures.stream().mapToInt(Failure::row).toArray(), failures.size());
  }
}
