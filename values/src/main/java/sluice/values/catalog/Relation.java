package sluice.values.catalog;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Name;
import sluice.values.plan.Plan;
import sluice.values.plan.WindowSpec;
import sluice.values.stored.Stored;
import sluice.values.type.Field;

/**
 * A stream, table, view or system table.
 *
 * @param id its OID, which is never used again; 0 until the catalog has it
 * @param primaryKey the key's columns; for a table that a query keeps, the key of the result if it
 *     has one
 * @param options the {@code WITH} options of a stream, as written
 * @param owner the id of the query that alone may write this relation, or 0
 * @param materialized whether {@code CREATE MATERIALIZED VIEW} made it
 */
@Stored("relation")
public record Relation(
    long id,
    Name name,
    Sort sort,
    List<ColumnDefinition> columns,
    List<Check> checks,
    List<Integer> primaryKey,
    @Nullable Watermark watermark,
    Map<String, String> options,
    @Nullable View view,
    long owner,
    boolean materialized) {

  /** The sorts of relation. */
  public enum Sort {
    STREAM,
    TABLE,
    VIEW,
    SYSTEM;

    /** The word for it in messages. */
    public String noun() {
      return this == SYSTEM ? "system table" : name().toLowerCase(Locale.ROOT);
    }
  }

  /** A {@code CHECK} constraint over the relation's columns. */
  public record Check(String name, Written condition) {}

  /**
   * A stream's event time.
   *
   * @param delay how far, in microseconds, a declared watermark trails the greatest event time
   * @param windows the other bounds of the window whose end or last moment the column is
   */
  public record Watermark(int column, long delay, Origin origin, @Nullable WindowColumns windows) {}

  /**
   * The columns of a stream of windows' results that are event time besides the watermark's own.
   *
   * @param spec the windows, if they lie on a grid
   * @param start the column of {@code window_start}, or -1
   * @param last the column of {@code window_time}, or -1
   */
  public record WindowColumns(@Nullable WindowSpec spec, int start, int last) {}

  /** Where a watermark comes from. */
  public enum Origin {
    /** The stream computes it from its rows. */
    DECLARED,
    /** The queries that write the stream pass it on. */
    INHERITED,
    /**
     * As inherited, and the column is a {@code window_end}, so its rows are complete once the
     * watermark reaches it.
     */
    WINDOW_END
  }

  /**
   * A view's query, with a column for each of the relation's.
   *
   * @param uses the ids of the relations that its text names, views among them
   */
  public record View(Plan plan, String sql, Set<Long> uses) {}

  /** A relation with nothing but columns. */
  public static Relation of(long id, Name name, Sort sort, List<Field> fields) {
    return new Relation(
        id,
        name,
        sort,
        fields.stream().map(ColumnDefinition::of).toList(),
        List.of(),
        List.of(),
        null,
        Map.of(),
        null,
        0,
        false);
  }

  public List<Field> fields() {
    return columns.stream().map(ColumnDefinition::field).toList();
  }

  /** The index of a column, or -1. */
  public int indexOf(String column) {
    return Field.names(fields()).indexOf(column);
  }

  public boolean isStream() {
    return sort == Sort.STREAM;
  }

  /** Whether it is a stream that a connector alone writes. */
  public boolean hasConnector() {
    return isStream() && options.containsKey(StreamOptions.CONNECTOR);
  }

  /** The error for any other writer of a stream that has a connector. */
  public SqlException refuseWriter() {
    return new SqlException(
            SqlState.WRONG_OBJECT_TYPE,
            "cannot insert into " + describe() + ", which reads a Kafka topic")
        .withHint("Send the rows to the topic, or write them to another stream.");
  }

  /**
   * How to come by a watermark that the relation does not declare.
   *
   * @param wanted the column that should have it; if null, the first that could
   */
  public String watermarkHint(@Nullable String wanted) {
    String column =
        wanted != null
            ? wanted
            : fields().stream()
                .filter(field -> field.type().isTimestamp())
                .map(Field::name)
                .findFirst()
                .orElse(null);
    String clause =
        column == null
            ? "a timestamp column and a WATERMARK FOR it"
            : "WATERMARK FOR %1$s AS %1$s - INTERVAL '5 seconds'"
                .formatted(column.matches("[a-z_][a-z\\d_]*") ? column : '"' + column + '"');
    if (!isStream()) {
      return "Only a stream has a watermark. Keep the rows in one that is created with "
          + clause
          + ".";
    }
    return owner != 0
        ? "A stream that a query keeps cannot declare a watermark. Create a stream with "
            + clause
            + ", and fill it with INSERT INTO ... SELECT."
        : "A watermark is declared in CREATE STREAM, before any query writes the stream. Create it with "
            + clause
            + ".";
  }

  /** Whether a column is one of a connector's {@link SourceColumns}. */
  public boolean isSourceColumn(int column) {
    return hasConnector() && SourceColumns.includes(columns.get(column).name());
  }

  /**
   * Whether {@code *} leaves a column out: a source column, the exact bytes of malformed input, or
   * a system stream's own bookkeeping.
   */
  public boolean isHidden(int column) {
    String label = columns.get(column).name();
    return isSourceColumn(column)
        || label.equals("_bytes")
        || name.schema().equals("sluice") && label.startsWith("_");
  }

  /** The columns that {@code *} stands for. */
  public List<Integer> shownColumns() {
    return IntStream.range(0, columns.size()).filter(column -> !isHidden(column)).boxed().toList();
  }

  /** The relation as messages give it, as in {@code stream "orders"}. */
  public String describe() {
    return (materialized ? "materialized view" : sort.noun()) + " \"" + name + "\"";
  }

  public Relation withId(long newId) {
    return new Relation(
        newId,
        name,
        sort,
        columns,
        checks,
        primaryKey,
        watermark,
        options,
        view,
        owner,
        materialized);
  }

  public Relation withColumns(List<ColumnDefinition> newColumns, List<Check> newChecks) {
    return new Relation(
        id,
        name,
        sort,
        newColumns,
        newChecks,
        primaryKey,
        watermark,
        options,
        view,
        owner,
        materialized);
  }

  public Relation withOptions(Map<String, String> newOptions) {
    return new Relation(
        id,
        name,
        sort,
        columns,
        checks,
        primaryKey,
        watermark,
        newOptions,
        view,
        owner,
        materialized);
  }

  public Relation withOwner(long query, boolean asView) {
    return new Relation(
        id, name, sort, columns, checks, primaryKey, watermark, options, view, query, asView);
  }
}
