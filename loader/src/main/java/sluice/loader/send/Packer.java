package sluice.loader.send;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sluice.loader.plan.Reading;
import sluice.loader.read.Cell;
import sluice.loader.read.Layout;
import sluice.loader.read.Row;
import sluice.loader.read.Source;
import sluice.values.bytes.ByteWriter;

/**
 * Writes the rows of one file as {@code COPY} reads them. A record that needs no change is copied
 * whole.
 */
abstract sealed class Packer permits CsvPacker, JsonPacker {
  private final Source source;
  private final @Nullable Reading[] byField;
  private final List<String> columns;

  Packer(Source source, Map<Integer, Reading> readings) {
    this.source = source;
    byField = new Reading[readings.keySet().stream().mapToInt(field -> field + 1).max().orElse(0)];
    readings.forEach((field, reading) -> byField[field] = reading);
    columns = Arrays.stream(byField).filter(Objects::nonNull).map(Reading::column).toList();
  }

  static Packer of(Source source, Map<Integer, Reading> readings) {
    return source.layout() instanceof Layout.Delimited delimited
        ? new CsvPacker(source, readings, delimited.delimiter())
        : new JsonPacker(source, readings);
  }

  final Source source() {
    return source;
  }

  /** The columns that are filled, in the order of their values. */
  final List<String> columns() {
    return columns;
  }

  /** The reading of a cell, or null if it is left out. */
  final @Nullable Reading reading(Cell cell) {
    return cell.field() < byField.length ? byField[cell.field()] : null;
  }

  /** The options of the {@code COPY}. */
  abstract String options();

  /** Whether the server would read the record rightly as it stands. */
  abstract boolean isPlain(Row row);

  /** Writes a record that is not plain, or throws if one of its values cannot be read. */
  abstract void rewrite(Row row, ByteWriter out);

  /**
   * Writes a record behind its origin. With no record, the result is one that the server refuses.
   */
  abstract void prefix(byte[] origin, byte @Nullable [] record, ByteWriter out);
}
