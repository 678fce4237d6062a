package sluice.peer.sql;

import java.io.DataInputStream;
import java.io.IOException;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.file.src.reader.StreamFormat;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.data.binary.BinaryStringData;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.DecimalType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;
import org.jspecify.annotations.Nullable;
import sluice.peer.Fields;

/**
 * Parses CSV without quotes straight into Flink's internal rows. It skips the columns that the
 * query does not read, and text shares the bytes of its block. An empty field is NULL.
 */
final class LineFormat implements StreamFormat<RowData> {
  private final RowType line;
  private final int[] wanted;

  LineFormat(RowType line, int[] wanted) {
    this.line = line;
    this.wanted = wanted;
  }

  LineFormat project(int[] columns) {
    return new LineFormat(line, IntStream.of(columns).map(column -> wanted[column]).toArray());
  }

  @Override
  public Reader<RowData> createReader(
      Configuration settings, FSDataInputStream file, long size, long end) throws IOException {
    try (file) {
      byte[] block = new byte[Math.toIntExact(end - file.getPos())];
      new DataInputStream(file).readFully(block);
      return read(block);
    }
  }

  /** A checkpoint holds a count of rows and no offset, so Flink reads the block again. */
  @Override
  public Reader<RowData> restoreReader(
      Configuration settings, FSDataInputStream file, long offset, long size, long end)
      throws IOException {
    return createReader(settings, file, size, end);
  }

  @Override
  public boolean isSplittable() {
    return true;
  }

  @Override
  public TypeInformation<RowData> getProducedType() {
    return InternalTypeInfo.ofFields(types());
  }

  Reader<RowData> read(byte[] block) {
    LogicalType[] types = types();
    int[] starts = new int[line.getFieldCount() + 1];
    return new Reader<>() {
      private int position;

      @Override
      public @Nullable RowData read() {
        if (position >= block.length) {
          return null;
        }
        starts[0] = position;
        for (int field = 1; field < starts.length; field++) {
          position = Fields.end(block, position) + 1;
          starts[field] = position;
        }
        GenericRowData row = new GenericRowData(wanted.length);
        for (int column = 0; column < wanted.length; column++) {
          row.setField(
              column,
              value(types[column], block, starts[wanted[column]], starts[wanted[column] + 1] - 1));
        }
        return row;
      }

      @Override
      public void close() {}
    };
  }

  private LogicalType[] types() {
    return IntStream.of(wanted).mapToObj(line::getTypeAt).toArray(LogicalType[]::new);
  }

  private static @Nullable Object value(LogicalType type, byte[] text, int from, int to) {
    if (from == to) {
      return null;
    }
    return switch (type.getTypeRoot()) {
      case BIGINT -> Long.valueOf(Fields.unscaled(text, from, to));
      case VARCHAR -> BinaryStringData.fromBytes(text, from, to - from);
      case TIMESTAMP_WITHOUT_TIME_ZONE ->
          TimestampData.fromEpochMillis(Fields.epochMillis(text, from));
      case DECIMAL ->
          DecimalData.fromUnscaledLong(
              Fields.unscaled(text, from, to),
              ((DecimalType) type).getPrecision(),
              ((DecimalType) type).getScale());
      default -> throw new IllegalArgumentException("The lines connector cannot read " + type);
    };
  }
}
