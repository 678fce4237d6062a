package sluice.database.request;

import java.util.function.Consumer;
import sluice.database.transaction.Transaction;
import sluice.engine.error.Notice;
import sluice.engine.expression.Environment;
import sluice.planner.Namespace;

/** The session's side of a statement. */
public record Request(
    Transaction transaction,
    Environment environment,
    Namespace namespace,
    Consumer<Notice> notices) {
  public void notice(String message) {
    notices.accept(Notice.of(message));
  }
}
