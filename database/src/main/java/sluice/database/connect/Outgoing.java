package sluice.database.connect;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import sluice.connectors.kafka.KafkaOptions;
import sluice.connectors.kafka.RowMessages;
import sluice.connectors.kafka.TopicWriter;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Payload;
import sluice.storage.Reader;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.format.RowJson;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/** Reads a sink's relation as messages, a transaction's worth at a time. */
public final class Outgoing {
  private static final int PAGE = 256;

  /** The size at which a transaction is full. Each message counts for some bytes beyond its own. */
  private static final int MOST_BYTES = 4 << 20;

  private static final int MESSAGE_OVERHEAD = 32;

  private final Relation relation;
  private final List<Integer> columns;
  private final List<Field> fields;
  private final RowMessages encoder;

  /**
   * The messages for a run of a log.
   *
   * @param end where the run ends
   * @param first the row of the first message, if there is one
   */
  record Parcel(List<TopicWriter.Message> messages, LogTail.Place end, Batch first) {}

  Outgoing(Relation relation, List<Integer> columns, KafkaOptions options) {
    this.relation = relation;
    this.columns = columns;
    fields = columns.stream().map(relation.fields()::get).toList();
    encoder = new RowMessages(relation, columns, options);
  }

  /** Refuses options that do not suit these columns of the relation. */
  public static void check(Relation relation, List<Integer> columns, KafkaOptions options) {
    new Outgoing(relation, columns, options);
  }

  /** The next messages of a log, up to a number of them. A seed holds just the sink's columns. */
  Parcel gather(Reader reader, long log, LogTail.Place from, long endEntry, int most) {
    List<TopicWriter.Message> messages = new ArrayList<>();
    Batch first = new Batch(0);
    LogTail.Place end = from;
    long bytes = 0;
    for (LogEntry entry : reader.entries(log, from.entry(), endEntry, PAGE)) {
      int size = entry.segment().rows();
      if (size > 0 && !entry.hidden()) {
        Payload payload = reader.payload(log, entry.segment());
        Batch rows =
            log == relation.id()
                ? payload.columns(relation, columns, entry.firstOffset())
                : payload.all();
        Changes changes = new Changes(rows, payload.flags(), null, Timeline.NO_WATERMARK);
        RowMessages.Of sent = encoder.of(changes);
        for (int row = sent.next((int) (end.offset() - entry.firstOffset()));
            row < size;
            row = sent.next(row + 1)) {
          if (messages.size() == most || bytes >= MOST_BYTES) {
            return new Parcel(
                messages, new LogTail.Place(entry.number(), entry.firstOffset() + row), first);
          }
          TopicWriter.Message message = sent.message(row);
          byte[] key = message.key();
          byte[] value = message.value();
          first = messages.isEmpty() ? rows.slice(row, row + 1) : first;
          messages.add(message);
          bytes +=
              MESSAGE_OVERHEAD
                  + (key == null ? 0 : key.length)
                  + (value == null ? 0 : value.length);
        }
      }
      end = new LogTail.Place(entry.number() + 1, entry.firstOffset() + size);
    }
    return new Parcel(messages, end, first);
  }

  /** The row of a parcel's first message, as {@code jsonb}. */
  String json(Parcel parcel) {
    return new String(RowJson.of(fields, parcel.first, 0, Formats.CANONICAL), UTF_8);
  }
}
