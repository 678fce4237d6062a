package sluice.database.session;

import org.jspecify.annotations.Nullable;
import sluice.planner.statement.Definition;
import sluice.planner.statement.SessionCommand;
import sluice.planner.statement.Statement;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Plans;

/** What must happen, or be refused, before a statement runs in a transaction. */
final class WriteRules {
  private static final String SYSTEM_SCHEMA = "sluice";

  private final SessionContext context;

  WriteRules(SessionContext context) {
    this.context = context;
  }

  void admit(Statement statement) {
    TransactionBlock block = context.block();
    String change = changeName(statement);
    if (change != null && context.settings().isReadOnly()) {
      throw new SqlException(
          SqlState.READ_ONLY_SQL_TRANSACTION,
          "cannot execute " + change + " in a read-only transaction");
    }
    if (!block.implicitWrites().isEmpty() && needsCommittedWrites(statement)) {
      block.commitWrites();
    }
    if (!(statement instanceof SessionCommand)) {
      block.recordQuery();
    } else if (asksToWrite(statement)
        && block.hasQueried()
        && context.settings().isReadOnly()
        && block.status() != TransactionStatus.IDLE) {
      throw new SqlException(
          SqlState.ACTIVE_SQL_TRANSACTION,
          "transaction read-write mode must be set before any query");
    }
    if (statement instanceof Statement.Write write) {
      block.recordWrite(write.target());
    } else if (statement instanceof SessionCommand.CopyFrom copy) {
      block.recordWrite(copy.target());
    }
  }

  /**
   * Some drivers send a string of statements as one implicit transaction. Its writes stay atomic,
   * unless a later statement takes effect at once or reads what continuous queries may make of
   * them.
   */
  private boolean needsCommittedWrites(Statement statement) {
    if (statement instanceof Statement.Select select) {
      return Plans.relations(select.plan()).stream()
          .filter(id -> !context.block().implicitWrites().contains(id))
          .map(context.scope().namespace()::relation)
          .anyMatch(
              read ->
                  read.isStream()
                      || read.owner() != 0
                      || read.name().schema().equals(SYSTEM_SCHEMA));
    }
    return statement instanceof Definition || statement instanceof SessionCommand.Subscribe;
  }

  private static boolean asksToWrite(Statement statement) {
    return statement instanceof SessionCommand.SetTransaction set
        && !set.session()
        && Boolean.FALSE.equals(set.readOnly());
  }

  /** What messages call the statement, if it changes anything. */
  private static @Nullable String changeName(Statement statement) {
    if (statement instanceof Statement.Insert) {
      return "INSERT";
    } else if (statement instanceof Statement.Update) {
      return "UPDATE";
    } else if (statement instanceof Statement.Delete) {
      return "DELETE";
    } else if (statement instanceof SessionCommand.CopyFrom) {
      return "COPY FROM";
    }
    return statement instanceof Definition ? "DDL" : null;
  }
}
