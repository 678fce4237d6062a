package sluice.database.define;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import sluice.database.catalog.CatalogStore;
import sluice.database.cluster.Jobs;
import sluice.database.concurrent.Latches;
import sluice.database.read.ReadView;
import sluice.database.read.Reads;
import sluice.database.request.Request;
import sluice.database.transaction.AddedColumns;
import sluice.database.write.RowWriter;
import sluice.planner.statement.Definition;
import sluice.values.Lists;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Constants;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;

/**
 * {@code ALTER ... ADD COLUMN}. Stored rows are not rewritten: they all read one value for the new
 * column. If that may break a constraint they are checked, while nobody can write the relation.
 */
final class ColumnAddition {
  private final CatalogStore catalogs;
  private final QueryStops stops;
  private final Latches latches;
  private final Reads reads;

  ColumnAddition(CatalogStore catalogs, QueryStops stops, Latches latches, Reads reads) {
    this.catalogs = catalogs;
    this.stops = stops;
    this.latches = latches;
    this.reads = reads;
  }

  String execute(Definition.AddColumn statement, Request request) {
    stops.publish(request, Long.MAX_VALUE, (edit, drafting) -> draft(statement, edit, drafting));
    return "ALTER " + statement.relation().sort().name();
  }

  private QueryStops.Draft draft(
      Definition.AddColumn statement, CatalogStore.Edit edit, Request request) {
    Relation relation = RowWriter.alterable(statement.relation(), catalogs.current());
    ColumnDefinition column = statement.column();

    if (relation.indexOf(column.name()) >= 0) {
      SqlException exists =
          new SqlException(
              SqlState.DUPLICATE_COLUMN,
              "column \"%s\" of relation \"%s\" already exists"
                  .formatted(column.name(), relation.name()));
      if (!statement.ifNotExists()) {
        throw exists;
      }
      Definitions.skip(exists, request);
      return new QueryStops.Draft(Set.of(), Set.of(), () -> {});
    }
    if (relation.columns().size() != statement.relation().columns().size()) {
      throw new SqlException(
              SqlState.SERIALIZATION_FAILURE,
              relation.describe() + " was altered while the statement was being planned")
          .withHint("Run it again.");
    }
    Expr fallback =
        column.fallback() == null
            ? new Expr.Constant(column.type(), null)
            : column.fallback().expression();
    Expr.Constant missing =
        Constants.of(column.type(), Programs.evaluate(fallback, request.environment()));
    Relation widened =
        relation.withColumns(
            Lists.concat(
                relation.columns(),
                List.of(
                    new ColumnDefinition(
                        column.name(),
                        column.type(),
                        column.notNull(),
                        column.fallback(),
                        column.generated(),
                        missing))),
            Lists.concat(relation.checks(), statement.checks()));
    Jobs.requireUnused(relation, catalogs.current());
    ConnectorDefinitions.checkChange(relation, widened, request);
    edit.replace(widened);
    AddedColumns added = new AddedColumns(relation, widened);
    if (added.fitEveryRow()) {
      return new QueryStops.Draft(Set.of(), Set.of(), edit::publish);
    }
    Set<Long> writers =
        QueryStops.ids(
            catalogs.current().queries().stream()
                .filter(query -> query.plan().writes().contains(relation.id())));
    return new QueryStops.Draft(
        writers,
        writers,
        () -> {
          try (Latches.Latch latch =
              latches.acquire(
                  List.of(relation.id()), List.of(), request.environment()::checkCancelled)) {
            checkRows(relation, added, request);
            edit.publish();
          }
        });
  }

  /**
   * Checks the committed rows, even those that the session's own transaction has deleted: a
   * rollback would bring them back, and would leave the column.
   */
  private void checkRows(Relation relation, AddedColumns added, Request request) {
    List<Integer> columns = IntStream.range(0, relation.columns().size()).boxed().toList();
    Plan scan =
        new Plan.Scan(relation.id(), relation.name().name(), columns, relation.fields(), List.of());
    try (ReadView view = reads.openAsItStands(relation, request.environment());
        BatchSource source = view.run(scan)) {
      for (Batch rows = source.next(); rows != null; rows = source.next()) {
        added.check(rows, request.environment());
      }
    }
    request.transaction().checkWrites(relation.id(), added, request.environment());
  }
}
