package sluice.peer.sql;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.connector.file.src.reader.StreamFormat;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.LookupFunction;

/** The table of a lookup join, held on the heap by a {@code BIGINT} key. */
public final class HeldTable extends LookupFunction {
  private final String file;
  private final LineFormat format;
  private final int keyColumn;
  private final Map<Long, List<RowData>> rows = new HashMap<>();

  HeldTable(String file, LineFormat format, int keyColumn) {
    this.file = file;
    this.format = format;
    this.keyColumn = keyColumn;
  }

  @Override
  public void open(FunctionContext context) throws IOException {
    try (StreamFormat.Reader<RowData> lines = format.read(Files.readAllBytes(Path.of(file)))) {
      for (RowData row = lines.read(); row != null; row = lines.read()) {
        rows.computeIfAbsent(row.getLong(keyColumn), key -> new ArrayList<>()).add(row);
      }
    }
  }

  @Override
  public Collection<RowData> lookup(RowData key) {
    return rows.getOrDefault(key.getLong(0), List.of());
  }
}
