package sluice.peer.sql;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.PushbackInputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.core.memory.DataInputViewStreamWrapper;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.runtime.typeutils.RowDataSerializer;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.RowKind;

/**
 * Turns a changelog into lines as {@code COPY TO} writes them. The result is the lines of the file
 * {@code added} less those of {@code removed}, so only a result with a key is held in memory.
 */
final class FinalRows {
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder()
          .appendPattern("uuuu-MM-dd HH:mm:ss")
          .appendFraction(ChronoField.NANO_OF_SECOND, 0, 6, true)
          .toFormatter();

  private final RowDataSerializer serializer;
  private final List<RowData.FieldGetter> columns;
  private final List<RowData.FieldGetter> key;
  private final Map<String, RowData> latest = new HashMap<>();

  FinalRows(RowType type, List<String> keyNames) {
    serializer = new RowDataSerializer(type);
    columns =
        IntStream.range(0, type.getFieldCount())
            .mapToObj(column -> RowData.createFieldGetter(type.getTypeAt(column), column))
            .toList();
    key = keyNames.stream().map(type::getFieldIndex).map(columns::get).toList();
  }

  void fold(Path changes, Path into) throws IOException {
    try (Writer added = Files.newBufferedWriter(into.resolve("added"));
        Writer removed = Files.newBufferedWriter(into.resolve("removed"))) {
      for (Path part : inOrder(changes)) {
        try (PushbackInputStream file =
            new PushbackInputStream(new BufferedInputStream(Files.newInputStream(part), 1 << 16))) {
          DataInputViewStreamWrapper rows = new DataInputViewStreamWrapper(file);
          for (int next = file.read(); next >= 0; next = file.read()) {
            file.unread(next);
            apply(serializer.deserialize(rows), added, removed);
          }
        }
      }
      for (RowData row : latest.values()) {
        added.write(line(row, columns));
      }
    }
  }

  private void apply(RowData row, Writer added, Writer removed) throws IOException {
    boolean adds = row.getRowKind() == RowKind.INSERT || row.getRowKind() == RowKind.UPDATE_AFTER;
    if (key.isEmpty()) {
      (adds ? added : removed).write(line(row, columns));
    } else if (adds) {
      latest.put(line(row, key), row);
    } else {
      latest.remove(line(row, key));
    }
  }

  /** One subtask writes all the changes of a key, to files whose names end in a counter. */
  private static List<Path> inOrder(Path folder) throws IOException {
    try (Stream<Path> parts = Files.list(folder)) {
      return parts
          .sorted(
              Comparator.comparingInt((Path part) -> part.toString().length())
                  .thenComparing(Path::toString))
          .toList();
    }
  }

  private static String line(RowData row, List<RowData.FieldGetter> columns) {
    StringJoiner line = new StringJoiner("\t", "", "\n");
    for (RowData.FieldGetter column : columns) {
      Object value = column.getFieldOrNull(row);
      line.add(
          value instanceof TimestampData time
              ? TIME.format(time.toLocalDateTime())
              : Objects.toString(value, "\\N"));
    }
    return line.toString();
  }
}
