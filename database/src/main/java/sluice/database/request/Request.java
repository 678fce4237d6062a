package sluice.database.request;

import java.util.function.Consumer;
import sluice.database.access.Rights;
import sluice.database.catalog.Catalog;
import sluice.database.transaction.Transaction;
import sluice.planner.bind.Namespace;
import sluice.values.error.Notice;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/** The session's side of a statement; the user is given by id. */
public record Request(
    long user,
    Transaction transaction,
    Environment environment,
    Namespace namespace,
    Consumer<Notice> notices) {
  /** What the user may do in a version of the catalog. */
  public Rights rights(Catalog catalog) {
    return new Rights(catalog, user);
  }

  public Request withNotices(Consumer<Notice> listener) {
    return new Request(user, transaction, environment, namespace, listener);
  }

  public void warn(String message) {
    notices.accept(new Notice(true, SqlState.WARNING, message));
  }

  public void notice(String message) {
    notices.accept(Notice.of(message));
  }
}
