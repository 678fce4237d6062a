package sluice.engine.continuous.process;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.api.TypeInformation;
import sluice.api.mapping.MappingException;
import sluice.api.mapping.RowMapping;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.plugin.JavaValues;
import sluice.engine.plugin.Layouts;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Selection;
import sluice.values.column.Values;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** The rows that a function has emitted to one output, until they are handed on. */
final class OutputRows {
  final TypeInformation<?> type;

  private final Origin origin;
  private final SqlType[] types;
  private final int[] fieldOfColumn;
  private final Function<@Nullable Object, @Nullable Object[]> writer;
  private final Consumer<Chunk> next;
  private final ColumnBuilder[] columns;
  private int[] positions = new int[16];
  private int size;
  private int kept;

  /** The fields may be those of a stored plan, which a changed jar must still fill. */
  OutputRows(TypeInformation<?> type, List<Field> fields, Consumer<Chunk> next) {
    this.type = type;
    this.next = next;
    origin = Origin.result(fields);
    types = Field.types(fields).toArray(SqlType[]::new);
    RowMapping mapping = RowMapping.byName(type, Layouts.slots(fields));
    writer = mapping.writer();
    List<Integer> filled = Arrays.stream(mapping.columns()).boxed().toList();
    fieldOfColumn = IntStream.range(0, types.length).map(filled::indexOf).toArray();
    for (int c = 0; c < types.length; c++) {
      if (fieldOfColumn[c] < 0) {
        throw new MappingException(
            type + " has no field for the column \"" + fields.get(c).name() + "\"");
      }
    }
    columns = new ColumnBuilder[types.length];
    Arrays.setAll(columns, c -> ColumnBuilder.of(types[c], positions.length));
  }

  /** Adds a row, or nothing if the value does not fit. Returns the bytes that it takes. */
  long add(@Nullable Object value, int position) {
    @Nullable Object[] values = writer.apply(value);
    for (int c = 0; c < types.length; c++) {
      values[fieldOfColumn[c]] = JavaValues.toEngine(types[c], values[fieldOfColumn[c]]);
    }
    long added = Integer.BYTES;
    for (int c = 0; c < types.length; c++) {
      long before = columns[c].bytes();
      Values.append(types[c], columns[c], values[fieldOfColumn[c]]);
      added += columns[c].bytes() - before;
    }
    if (size == positions.length) {
      positions = Arrays.copyOf(positions, size * 2);
    }
    positions[size++] = position;
    return added;
  }

  void keep() {
    kept = size;
  }

  void undo() {
    size = kept;
    for (ColumnBuilder column : columns) {
      column.truncate(kept);
    }
  }

  int size() {
    return size;
  }

  /** Takes out the rows so far. */
  Chunk take() {
    Batch rows =
        new Batch(size, Arrays.stream(columns).map(ColumnBuilder::build).toArray(Column[]::new));
    Chunk chunk = Chunk.of(rows, Arrays.copyOf(positions, size), null, origin);
    Arrays.setAll(columns, c -> ColumnBuilder.of(types[c], Math.min(size, Batch.ROWS)));
    size = 0;
    kept = 0;
    return chunk;
  }

  void handOn(Chunk chunk, int from, int to) {
    for (int start = from; start < to; start += Batch.ROWS) {
      next.accept(chunk.select(Selection.range(start, Math.min(to, start + Batch.ROWS))));
    }
  }
}
