package sluice.database.session;

import java.util.List;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/**
 * How rows are to be sent.
 *
 * @param binary whether values go in binary: one entry a field, one for them all, or none for text
 */
public record RowFormat(List<Field> fields, List<Boolean> binary, Formats formats) {
  public boolean isBinary(int column) {
    return !binary.isEmpty() && binary.get(binary.size() == 1 ? 0 : column);
  }
}
