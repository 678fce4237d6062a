package sluice.database.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.format.TextFormat;
import sluice.values.format.ValueWriter;

/** A client that takes rows as text, and has no standard input or output for a {@code COPY}. */
public abstract class TextClient implements Client {
  /** Takes one row of the current result. */
  protected abstract void row(List<@Nullable String> values);

  /** How many of the next rows are to be turned into text. The others are passed over. */
  protected int wanted(int offered) {
    return offered;
  }

  @Override
  public final Consumer<Batch> rows(RowFormat format) {
    List<ValueWriter> writers =
        format.fields().stream()
            .map(field -> TextFormat.writer(field.type(), format.formats()))
            .toList();
    ByteWriter text = new ByteWriter();
    return batch -> {
      int count = wanted(batch.size());
      for (int row = 0; row < count; row++) {
        List<@Nullable String> values = new ArrayList<>();
        for (int index = 0; index < writers.size(); index++) {
          Column column = batch.column(index);
          if (column.isNull(row)) {
            values.add(null);
          } else {
            writers.get(index).write(column, row, text.clear());
            values.add(new String(text.array(), 0, text.size(), UTF_8));
          }
        }
        row(values);
      }
    };
  }

  @Override
  public void notice(Notice notice) {}

  @Override
  public void describe(RowFormat format) {}

  @Override
  public void complete(String tag) {}

  @Override
  public void flush() {}

  @Override
  public final CopySource copyIn(boolean binary, int columns) {
    throw SqlException.unsupported(
        "COPY FROM STDIN here", "Use INSERT, sluice load, or psql's \\copy.");
  }

  @Override
  public final CopySink copyOut(boolean binary, int columns) {
    throw SqlException.unsupported(
        "COPY TO STDOUT here", "Use SELECT or SUBSCRIBE, or psql's \\copy.");
  }
}
