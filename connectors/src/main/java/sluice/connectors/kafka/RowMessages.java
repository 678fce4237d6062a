package sluice.connectors.kafka;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import sluice.connectors.encode.MessageEncoder;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;

/**
 * Turns some columns of a relation's rows into messages. A table's are keyed, and its deletions are
 * tombstones.
 */
public final class RowMessages {
  private final Relation relation;
  private final List<Integer> columns;
  private final List<Field> fields;
  private final List<Integer> keyColumns;
  private final List<Integer> valueColumns;
  private final MessageEncoder keys;
  private final MessageEncoder values;

  /** The messages for some changes. */
  public final class Of {
    private final Changes changes;
    private final Batch keyRows;
    private final Batch valueRows;
    private final BitSet superseded;

    private Of(Changes changes) {
      this.changes = changes;
      keyRows = changes.rows().project(keyColumns);
      valueRows = changes.rows().project(valueColumns);
      superseded = superseded(changes, keyRows);
    }

    /** The first row from this one on that has a message, or the number of rows. */
    public int next(int row) {
      return superseded.nextClearBit(row);
    }

    public TopicWriter.Message message(int row) {
      return new TopicWriter.Message(
          keyColumns.isEmpty() ? null : keys.write(keyRows, row),
          changes.retracts(row) ? null : values.write(valueRows, row));
    }
  }

  /** Refuses options that do not suit the columns. */
  public RowMessages(Relation relation, List<Integer> columns, KafkaOptions options) {
    this.relation = relation;
    this.columns = columns;
    fields = columns.stream().map(relation.fields()::get).toList();
    List<Integer> all = IntStream.range(0, fields.size()).boxed().toList();
    List<Integer> key = key(options.key());
    keyColumns = key.isEmpty() && !relation.isStream() ? all : key;
    valueColumns =
        options.isSingleValue() && all.size() > 1
            ? all.stream().filter(column -> !key.contains(column)).toList()
            : all;
    if (options.isSingleValue() && valueColumns.size() != 1) {
      throw new SqlException(
              SqlState.INVALID_OBJECT_DEFINITION,
              "format 'raw' sends one column besides the key, but %s has %d"
                  .formatted(relation.describe(), valueColumns.size()))
          .withHint("Use format 'json' or 'csv', or send a materialized view of one column.");
    }
    keys = options.encoder(keyColumns.stream().map(fields::get).toList());
    values = options.encoder(valueColumns.stream().map(fields::get).toList());
  }

  /** The rows have just the columns that are sent. */
  public Of of(Changes changes) {
    return new Of(changes);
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
