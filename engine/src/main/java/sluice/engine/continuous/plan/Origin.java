package sluice.engine.continuous.plan;

import java.util.List;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.format.RowJson;
import sluice.values.stored.Stored;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/**
 * Where rows came from, for the ledger and for reporting a failure.
 *
 * @param input the input whose rows they are, or {@link #NO_INPUT} after an aggregate or a join
 * @param counted whether the ledger counts them under that input; if not, under {@code result}
 * @param fields the shape that the rows had there
 */
@Stored("origin")
public record Origin(int input, boolean counted, List<Field> fields) {
  public static final int NO_INPUT = -1;

  /** The name of a stream's hidden column, which is not one of a row's own. */
  public static final String OFFSET = "_offset";

  public static Origin result(List<Field> fields) {
    return new Origin(NO_INPUT, false, fields);
  }

  /** The origin of rows that were stored with a {@link #code}, in a new shape. */
  public static Origin of(long code, List<Field> fields) {
    return new Origin((int) (code >= 0 ? code : -2 - code), code >= 0, fields);
  }

  public long code() {
    return counted ? input : -2 - input;
  }

  /** The code of rows that extend those of a code, and are counted under {@code result}. */
  public static long uncounted(long code) {
    return code >= 0 ? -2 - code : code;
  }

  /** Rows of this shape as {@code jsonb}. */
  public Column json(Batch rows, Formats formats) {
    return new RowJson(fields, field -> !field.name().equals(OFFSET), formats).column(rows);
  }
}
