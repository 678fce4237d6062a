package sluice.connectors.kafka;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import sluice.connectors.RawText;
import sluice.connectors.contract.Malformed;
import sluice.connectors.decode.MessageDecoder;
import sluice.connectors.decode.RecordShape;
import sluice.values.Lists;
import sluice.values.catalog.Admission;
import sluice.values.catalog.Relation;
import sluice.values.catalog.SourceColumns;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.expression.Program;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** Turns a stream's messages into rows, and finds those that cannot be. */
public final class Intake {
  private final Relation stream;
  private final List<Integer> columns;
  private final MessageDecoder decoder;
  private final Admission admission;
  private final BatchBuilder rows;
  private Environment environment = new Environment.Fixed(Formats.CANONICAL, 0);

  /**
   * Every message is in one or the other, in the order in which they were read. Gaps come first.
   */
  public record Sorted(Changes rows, List<Malformed> malformed) {}

  /** Refuses a stream whose columns do not suit its options. */
  public Intake(Relation stream, KafkaOptions options) {
    this.stream = stream;
    columns = messageColumns(stream, options.isSingleValue());
    List<Integer> given =
        Lists.concat(
            columns,
            SourceColumns.FIELDS.stream().map(field -> stream.indexOf(field.name())).toList());
    decoder = options.decoder(new Shape());
    admission = new Admission(stream, given);
    rows =
        new BatchBuilder(
            given.stream().map(column -> stream.columns().get(column).type()).toList());
  }

  /** Sorts messages into rows and malformed ones, and moves their partitions on. */
  public Sorted sort(
      List<TopicReader.Message> messages,
      List<TopicReader.Gap> gaps,
      Partitions partitions,
      Environment now) {
    environment = now;
    SortedMap<Integer, SqlException> errors = new TreeMap<>();
    int[] decoded = new int[messages.size()];
    for (int i = 0; i < messages.size(); i++) {
      try {
        decode(messages.get(i));
        decoded[rows.size()] = i;
        rows.endRow();
      } catch (SqlException error) {
        if (!error.state().blamesRow()) {
          throw error;
        }
        rows.abandonRow();
        errors.put(i, error);
      }
    }
    Program.Result admitted = admission.admit(rows.build(), environment);
    admitted.failures().forEach(failure -> errors.put(decoded[failure.row()], failure.error()));
    List<Malformed> malformed = new ArrayList<>();
    gaps.forEach(gap -> malformed.add(gap.malformed()));
    errors.forEach(
        (index, error) -> {
          TopicReader.Message message = messages.get(index);
          partitions.addMalformed(message.partition());
          malformed.add(
              new Malformed(message.partition() + ":" + message.offset(), message.value(), error));
        });
    return new Sorted(mark(admitted.output(), partitions), malformed);
  }

  private void decode(TopicReader.Message message) {
    byte[] key = message.key();
    byte[] value = message.value();
    if (value == null) {
      throw new SqlException(
          SqlState.NULL_VALUE_NOT_ALLOWED,
          "message is a tombstone" + (key == null ? "" : " for key \"" + RawText.of(key) + "\""));
    }
    if (value.length == 0) {
      throw new SqlException(SqlState.BAD_COPY_FILE_FORMAT, "message is empty");
    }
    decoder.read(value, rows);
    int first = columns.size();
    ((LongColumn.Builder) rows.column(first)).append(message.partition());
    ((LongColumn.Builder) rows.column(first + 1)).append(message.offset());
    Values.append(SqlType.BYTEA, rows.column(first + 2), key);
  }

  /** Gives each row the watermarks that it met. */
  private Changes mark(Batch admitted, Partitions partitions) {
    long[] numbers = admitted.longs(stream.indexOf(SourceColumns.FIELDS.get(0).name())).values();
    Relation.Watermark watermark = stream.watermark();
    if (watermark == null) {
      for (int row = 0; row < admitted.size(); row++) {
        partitions.addRow((int) numbers[row], Timeline.NO_WATERMARK);
      }
      return Changes.of(admitted);
    }
    long[] times = admitted.longs(watermark.column()).values();
    long[] marks = new long[admitted.size()];
    long[] partitionMarks = new long[admitted.size()];
    boolean anyBehind = false;
    for (int row = 0; row < marks.length; row++) {
      marks[row] = partitions.watermark();
      long met =
          partitions.addRow((int) numbers[row], Timeline.minus(times[row], watermark.delay()));
      boolean behind = times[row] <= met;
      partitionMarks[row] = behind ? met : Timeline.NO_WATERMARK;
      anyBehind |= behind;
    }
    return new Changes(
        admitted, null, marks, anyBehind ? partitionMarks : null, partitions.watermark());
  }

  private static List<Integer> messageColumns(Relation stream, boolean raw) {
    List<Integer> columns =
        IntStream.range(0, stream.columns().size())
            .filter(
                column ->
                    !stream.isSourceColumn(column)
                        && stream.columns().get(column).generated() == null)
            .filter(column -> !raw || stream.columns().get(column).fallback() == null)
            .boxed()
            .toList();
    if (raw && columns.size() != 1) {
      throw new SqlException(
              SqlState.INVALID_TABLE_DEFINITION,
              "format 'raw' fills one column, but %s has %d to fill"
                  .formatted(stream.describe(), columns.size()))
          .withHint(
              "Declare one column for the message. Any other must be generated or have a DEFAULT.");
    }
    return columns;
  }

  private final class Shape implements RecordShape {
    @Override
    public List<Field> fields() {
      return columns.stream().map(stream.fields()::get).toList();
    }

    @Override
    public void appendDefault(int column, ColumnBuilder into) {
      stream.columns().get(columns.get(column)).appendDefault(into, environment);
    }

    @Override
    public boolean divertsMalformed() {
      return true;
    }
  }
}
