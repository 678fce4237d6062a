package sluice.server.cli;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sluice.database.session.Client;
import sluice.database.session.RowFormat;
import sluice.engine.column.Batch;
import sluice.engine.error.Notice;
import sluice.engine.error.SqlException;
import sluice.engine.format.TextFormat;
import sluice.engine.type.Field;
import sluice.engine.type.Kind;
import sluice.engine.type.Values;

/** Prints a session's answers much as psql does. */
final class PrintingClient implements Client {
  private static final Set<Kind> NUMBERS =
      Set.of(Kind.SMALLINT, Kind.INTEGER, Kind.BIGINT, Kind.REAL, Kind.DOUBLE, Kind.NUMERIC);

  private final PrintStream out;
  private final List<List<String>> table = new ArrayList<>();
  private List<Field> fields = List.of();

  PrintingClient(PrintStream out) {
    this.out = out;
  }

  @Override
  public void notice(Notice notice) {
    out.println((notice.warning() ? "WARNING:  " : "NOTICE:  ") + notice.message());
  }

  @Override
  public void describe(RowFormat format) {
    fields = format.fields();
    table.add(Field.names(fields));
  }

  @Override
  public Consumer<Batch> rows(RowFormat format) {
    return batch -> {
      for (int row = 0; row < batch.size(); row++) {
        List<String> cells = new ArrayList<>();
        for (Field field : fields) {
          Object value = Values.get(field.type(), batch.column(cells.size()), row);
          cells.add(value == null ? "" : TextFormat.format(field.type(), value, format.formats()));
        }
        table.add(cells);
      }
    };
  }

  @Override
  public void complete(String tag) {
    if (table.isEmpty()) {
      out.println(tag);
      return;
    }
    int[] widths =
        IntStream.range(0, fields.size())
            .map(
                column ->
                    table.stream().mapToInt(cells -> cells.get(column).length()).max().orElse(0))
            .toArray();
    printRow(table.get(0), widths);
    out.println(
        IntStream.of(widths)
            .mapToObj(width -> "-".repeat(width + 2))
            .collect(Collectors.joining("+")));
    table.stream().skip(1).forEach(cells -> printRow(cells, widths));
    table.clear();
  }

  @Override
  public void flush() {
    out.flush();
  }

  @Override
  public CopySource copyIn(boolean binary, int columns) {
    throw refuseCopy();
  }

  @Override
  public CopySink copyOut(boolean binary, int columns) {
    throw refuseCopy();
  }

  private void printRow(List<String> cells, int[] widths) {
    StringJoiner line = new StringJoiner(" | ", " ", "");
    for (int column = 0; column < widths.length; column++) {
      String cell = cells.get(column);
      String padding = " ".repeat(widths[column] - cell.length());
      line.add(
          NUMBERS.contains(fields.get(column).type().kind()) ? padding + cell : cell + padding);
    }
    out.println(line.toString().stripTrailing());
  }

  private static SqlException refuseCopy() {
    return SqlException.unsupported("COPY in the demo", "Use ./sluice serve and psql.");
  }
}
