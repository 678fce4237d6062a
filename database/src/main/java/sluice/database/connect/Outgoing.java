package sluice.database.connect;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import sluice.connectors.encode.MessageEncoder;
import sluice.connectors.kafka.KafkaOptions;
import sluice.connectors.kafka.TopicWriter;
import sluice.engine.catalog.Relation;
import sluice.engine.column.Batch;
import sluice.engine.dataflow.Changes;
import sluice.engine.dataflow.Timeline;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;
import sluice.engine.format.RowJson;
import sluice.engine.type.Field;
import sluice.engine.type.Formats;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Payload;
import sluice.storage.Reader;

/**
 * Turns the rows of a sink's relation into messages. A table's are keyed, and its deletions are
 * tombstones.
 */
public final class Outgoing {
  private static final int PAGE = 256;

  /** The size at which a transaction is full. Each message counts for some bytes beyond its own. */
  private static final int MOST_BYTES = 4 << 20;

  private static final int MESSAGE_OVERHEAD = 32;

  private final Relation relation;
  private final List<Integer> columns;
  private final List<Field> fields;
  private final List<Integer> keyColumns;
  private final List<Integer> valueColumns;
  private final MessageEncoder keys;
  private final MessageEncoder values;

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
    List<Integer> all = IntStream.range(0, fields.size()).boxed().toList();
    List<Integer> key = key(options.key());
    keyColumns = key.isEmpty() && !relation.isStream() ? all : key;
    valueColumns =
        options.isRaw() && all.size() > 1
            ? all.stream().filter(column -> !key.contains(column)).toList()
            : all;
    if (options.isRaw() && valueColumns.size() != 1) {
      throw new SqlException(
              SqlState.INVALID_OBJECT_DEFINITION,
              "format 'raw' sends one column besides the key, but %s has %d"
                  .formatted(relation.describe(), valueColumns.size()))
          .withHint("Use format 'json' or 'csv', or send a materialized view of one column.");
    }
    keys = options.encoder(keyColumns.stream().map(fields::get).toList());
    values = options.encoder(valueColumns.stream().map(fields::get).toList());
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
        Batch keyRows = rows.project(keyColumns);
        Batch valueRows = rows.project(valueColumns);
        BitSet superseded = superseded(changes, keyRows);
        for (int row = superseded.nextClearBit((int) (end.offset() - entry.firstOffset()));
            row < size;
            row = superseded.nextClearBit(row + 1)) {
          if (messages.size() == most || bytes >= MOST_BYTES) {
            return new Parcel(
                messages, new LogTail.Place(entry.number(), entry.firstOffset() + row), first);
          }
          byte[] key = keyColumns.isEmpty() ? null : keys.write(keyRows, row);
          byte[] value = changes.retracts(row) ? null : values.write(valueRows, row);
          first = messages.isEmpty() ? rows.slice(row, row + 1) : first;
          messages.add(new TopicWriter.Message(key, value));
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

  /**
   * The retractions whose key the same change writes again, so that an update sends no tombstone.
   */
  private BitSet superseded(Changes changes, Batch keyRows) {
    BitSet superseded = new BitSet();
    Set<ByteBuffer> later = new HashSet<>();
    for (int row = keyRows.size() - 1; changes.flags() != null && row >= 0; row--) {
      if (changes.continues(row) || !later.isEmpty()) {
        boolean again =
            !later.add(
                ByteBuffer.wrap(Objects.requireNonNullElse(keys.write(keyRows, row), new byte[0])));
        superseded.set(row, again && changes.retracts(row));
      }
      if (!changes.continues(row) && !later.isEmpty()) {
        later = new HashSet<>();
      }
    }
    return superseded;
  }

  private List<Integer> key(List<String> names) {
    List<Integer> named = new ArrayList<>();
    for (String name : names) {
      int column = Field.names(fields).indexOf(name);
      if (column < 0) {
        throw new SqlException(
            SqlState.UNDEFINED_COLUMN,
            "column \"%s\" named in option \"key\" is not one of %s"
                .formatted(name, relation.describe()));
      }
      named.add(column);
    }
    List<Integer> primary = relation.primaryKey().stream().map(columns::indexOf).toList();
    if (!named.isEmpty()
        && !relation.isStream()
        && !Set.copyOf(named).equals(Set.copyOf(primary))) {
      throw new SqlException(
              SqlState.INVALID_OBJECT_DEFINITION,
              "option \"key\" must be the primary key of " + relation.describe())
          .withHint(
              "Leave the option out: a table's messages are keyed by its primary key, or without one by the whole row.");
    }
    return named.isEmpty() && !primary.contains(-1) ? primary : named;
  }
}
