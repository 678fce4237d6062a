package sluice.engine.dataflow;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import sluice.engine.catalog.Name;
import sluice.engine.catalog.Relation;
import sluice.engine.column.BatchBuilder;
import sluice.engine.error.SqlException;
import sluice.engine.type.Field;
import sluice.engine.type.SqlType;

/**
 * The stream that takes late and failed rows when no clause does, and whatever a side table
 * refuses.
 */
public final class DeadLetters {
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
              new Field("at", SqlType.TIMESTAMPTZ)));

  private final Run run;

  DeadLetters(Run run) {
    this.run = run;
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
    String input = run.plan().inputName(origin.counted() ? origin.input() : Ledger.RESULT);
    BatchBuilder letters = new BatchBuilder(Field.types(STREAM.fields()));
    for (int row = 0; row < chunk.size(); row++) {
      SqlException cause = causes.isEmpty() ? null : causes.get(row);
      letters.addRow(
          run.plan().name(),
          input,
          tag,
          cause == null ? null : cause.state().code(),
          cause == null ? null : cause.getMessage(),
          new String(shape.json(chunk.rows(), row, run.environment().formats()), UTF_8),
          run.environment().now());
    }
    run.destination(STREAM.id()).add(chunk.withRows(letters.build()), false, false);
    run.ledger().divert(origin, tag, STREAM.name().toString(), copied, chunk.size());
  }
}
