package sluice.database.session;

import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.database.Database;
import sluice.database.transaction.Transaction;
import sluice.values.catalog.Relation;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/**
 * A session's transaction. It starts with the first statement, and is <i>implicit</i> unless {@code
 * BEGIN} makes it a <i>block</i>. Settings and portals end or are undone together with its writes.
 */
final class TransactionBlock {
  private record Savepoint(String name, int writes, Settings.State settings, long portals) {}

  private final Database database;
  private final Clock clock;
  private final Settings settings;
  private final Portals portals;
  private final Consumer<Notice> notices;
  private final Supplier<Environment> environment;
  private final List<Savepoint> savepoints = new ArrayList<>();
  private final Set<Long> written = new HashSet<>();
  private TransactionStatus status = TransactionStatus.IDLE;
  private @Nullable Transaction transaction;
  private Settings.@Nullable State settingsAtStart;
  private long portalsAtStart;
  private long startTime;
  private boolean queried;

  TransactionBlock(
      Database database,
      Clock clock,
      Settings settings,
      Portals portals,
      Consumer<Notice> notices,
      Supplier<Environment> environment) {
    this.environment = environment;
    this.database = database;
    this.clock = clock;
    this.settings = settings;
    this.portals = portals;
    this.notices = notices;
  }

  TransactionStatus status() {
    return status;
  }

  /** Starts an implicit transaction, unless one of either kind is under way. */
  void start() {
    if (settingsAtStart == null) {
      settingsAtStart = settings.save();
      portalsAtStart = portals.mark();
      queried = false;
      Instant now = clock.instant();
      startTime = TimeUnit.SECONDS.toMicros(now.getEpochSecond()) + now.getNano() / 1000;
    }
  }

  /** In microseconds since 1970. */
  long startTime() {
    return startTime;
  }

  Transaction transaction() {
    if (transaction == null) {
      transaction = database.begin();
    }
    return transaction;
  }

  void checkNotFailed() {
    if (status == TransactionStatus.FAILED) {
      throw new SqlException(
          SqlState.IN_FAILED_SQL_TRANSACTION,
          "current transaction is aborted, commands ignored until end of transaction block");
    }
  }

  void requireBlock(String command) {
    if (status == TransactionStatus.IDLE) {
      throw new SqlException(SqlState.NO_ACTIVE_SQL_TRANSACTION, onlyInBlock(command));
    }
  }

  void warnOutsideBlock(String command) {
    if (status == TransactionStatus.IDLE) {
      notices.accept(new Notice(true, SqlState.NO_ACTIVE_SQL_TRANSACTION, onlyInBlock(command)));
    }
  }

  void begin() {
    if (status != TransactionStatus.IDLE) {
      notices.accept(
          new Notice(
              true, SqlState.ACTIVE_SQL_TRANSACTION, "there is already a transaction in progress"));
    }
    status = TransactionStatus.IN_BLOCK;
  }

  /** Ends the transaction, and tells whether it was committed, which a failed one never is. */
  boolean end(boolean commit) {
    if (status == TransactionStatus.IDLE) {
      notices.accept(
          new Notice(
              true, SqlState.NO_ACTIVE_SQL_TRANSACTION, "there is no transaction in progress"));
    }
    boolean commits = commit && status != TransactionStatus.FAILED;
    if (commits) {
      if (transaction != null && status == TransactionStatus.IN_BLOCK) {
        transaction.markAsBlock();
      }
      commit();
    } else {
      rollback();
    }
    return commits;
  }

  void commitIfImplicit() {
    if (status == TransactionStatus.IDLE && settingsAtStart != null) {
      commit();
    }
  }

  /** Notes that a statement has read or written data. */
  void recordQuery() {
    queried = true;
  }

  boolean hasQueried() {
    return queried;
  }

  void recordWrite(Relation target) {
    written.add(target.id());
  }

  /** The relations that an implicit transaction has written so far. */
  Set<Long> implicitWrites() {
    return status == TransactionStatus.IDLE ? written : Set.of();
  }

  /** Commits the writes so far, and leaves the rest of the transaction as it is. */
  void commitWrites() {
    if (transaction != null) {
      transaction.commit(environment.get());
      transaction = null;
    }
    written.clear();
  }

  void savepoint(String name) {
    requireBlock("SAVEPOINT");
    savepoints.add(new Savepoint(name, transaction().savepoint(), settings.save(), portals.mark()));
  }

  void release(String name) {
    requireBlock("RELEASE SAVEPOINT");
    savepoints.subList(indexOf(name), savepoints.size()).clear();
  }

  void rollbackTo(String name) {
    requireBlock("ROLLBACK TO SAVEPOINT");
    int index = indexOf(name);
    savepoints.subList(index + 1, savepoints.size()).clear();
    undoTo(savepoints.get(index));
    status = TransactionStatus.IN_BLOCK;
  }

  /** Follows an error. What cannot be committed is undone at once, so that its locks are freed. */
  void fail() {
    boolean inBlock = status != TransactionStatus.IDLE;
    if (savepoints.isEmpty()) {
      rollback();
    } else {
      undoTo(savepoints.get(savepoints.size() - 1));
    }
    status = inBlock ? TransactionStatus.FAILED : TransactionStatus.IDLE;
  }

  void rollback() {
    Transaction undone = transaction;
    transaction = null;
    status = TransactionStatus.IDLE;
    savepoints.clear();
    written.clear();
    if (settingsAtStart != null) {
      settings.restore(settingsAtStart);
      settingsAtStart = null;
      portals.closeSince(portalsAtStart);
    }
    if (undone != null) {
      undone.rollback();
    }
  }

  private void commit() {
    // The block ends even if the commit fails, and fail() then undoes the rest.
    status = TransactionStatus.IDLE;
    savepoints.clear();
    portals.closeUnheld();
    commitWrites();
    settings.dropLocal();
    settingsAtStart = null;
  }

  private void undoTo(Savepoint savepoint) {
    portals.closeSince(savepoint.portals());
    settings.restore(savepoint.settings());
    transaction().rollbackTo(savepoint.writes());
  }

  private int indexOf(String name) {
    for (int index = savepoints.size() - 1; index >= 0; index--) {
      if (savepoints.get(index).name().equals(name)) {
        return index;
      }
    }
    throw new SqlException(
        SqlState.INVALID_SAVEPOINT_SPECIFICATION, "savepoint \"" + name + "\" does not exist");
  }

  private static String onlyInBlock(String command) {
    return command + " can only be used in transaction blocks";
  }
}
