package sluice.engine.continuous.runtime;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Origin;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.plan.Name;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * The stream that takes late and failed rows when no clause does, and whatever a side table
 * refuses.
 */
public final class DeadLetters {
  /**
   * The last, hidden column: the relations that a letter may tell of. Only a user who may select
   * from them all sees it.
   */
  public static final Field RELATIONS = new Field("_relations", SqlType.arrayOf(SqlType.BIGINT));

  /** The definition of {@code sluice.dead_letters}. */
  public static final Relation STREAM =
      Relation.of(
          16_001,
          new Name("sluice", "dead_letters"),
          Relation.Sort.STREAM,
          List.of(
              new Field("query", SqlType.TEXT),
              new Field("input", SqlType.TEXT),
              new Field("tag", SqlType.TEXT),
              new Field("code", SqlType.TEXT),
              new Field("error", SqlType.TEXT),
              new Field("data", SqlType.JSONB),
              new Field("at", SqlType.TIMESTAMPTZ),
              RELATIONS));

  private final Dataflow plan;
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Supplier<Destination> destination;
  private @Nullable List<Long> relations;

  DeadLetters(Dataflow plan, CurrentBatch batch, Ledger ledger, Supplier<Destination> destination) {
    this.plan = plan;
    this.batch = batch;
    this.ledger = ledger;
    this.destination = destination;
  }

  /**
   * Stores rows that have the fields of {@code shape}. There is a cause for each row, or none for
   * any.
   */
  void write(Chunk chunk, Origin shape, String tag, boolean copied, List<SqlException> causes) {
    if (chunk.size() == 0) {
      return;
    }
    Origin origin = chunk.origin();
    String input = plan.inputName(origin.counted() ? origin.input() : Dataflow.RESULT);
    int size = chunk.size();
    Batch letters =
        new Batch(
            size,
            Values.repeat(SqlType.TEXT, plan.name(), size),
            Values.repeat(SqlType.TEXT, input, size),
            Values.repeat(SqlType.TEXT, tag, size),
            codes(causes, size),
            messages(causes, size),
            shape.json(chunk.rows(), batch.environment().formats()),
            Values.repeat(SqlType.TIMESTAMPTZ, batch.environment().now(), size),
            Values.repeat(RELATIONS.type(), relations(), size));
    destination.get().add(chunk.withRows(letters), false, false);
    ledger.divert(origin, tag, STREAM.name().toString(), copied, size);
  }

  private List<Long> relations() {
    if (relations == null) {
      relations = Stream.concat(plan.reads().stream(), plan.writes().stream()).sorted().toList();
    }
    return relations;
  }

  /** The SQLSTATE of each row's cause, or NULLs if there are no causes. */
  static Column codes(List<SqlException> causes, int rows) {
    return texts(causes, rows, cause -> cause.state().code());
  }

  static Column messages(List<SqlException> causes, int rows) {
    return texts(causes, rows, SqlException::getMessage);
  }

  private static Column texts(
      List<SqlException> causes, int rows, Function<SqlException, String> part) {
    if (causes.isEmpty()) {
      return Values.repeat(SqlType.TEXT, null, rows);
    }
    BytesColumn.Builder texts = new BytesColumn.Builder(rows);
    causes.forEach(cause -> Values.append(SqlType.TEXT, texts, part.apply(cause)));
    return texts.build();
  }
}
