package sluice.loader.send;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.loader.plan.Reading;
import sluice.loader.plan.TargetColumn;
import sluice.loader.read.Row;
import sluice.loader.read.Source;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * One attempt at a load: a transaction, and the relations that are made for it. One parcel is
 * filled while another is on its way. Closing it without a commit leaves nothing behind.
 */
public final class Delivery implements AutoCloseable {
  private final Server server;
  private final Courier courier;
  private final ExecutorService sender = Executors.newSingleThreadExecutor();

  /** A rollback does not undo DDL, so these are dropped one by one. */
  private final List<RelationName> made = new ArrayList<>();

  private Parcel filling = new Parcel();
  private Parcel travelling = new Parcel();
  private CompletableFuture<Void> journey = CompletableFuture.completedFuture(null);
  private @Nullable Packer packer;
  private @Nullable SqlException refusal;
  private boolean committed;

  /**
   * @param newColumns the columns of the stream to make, or none if the target exists
   * @param namesFiles whether a position must say which file it is in
   */
  public Delivery(
      Server server, LoadTarget target, List<TargetColumn> newColumns, boolean namesFiles) {
    this.server = server;
    courier = new Courier(server, target, namesFiles);
    RelationName malformed = target.malformed();
    if (malformed != null && server.columns(malformed).isEmpty()) {
      made.add(malformed);
    }
    if (!newColumns.isEmpty()) {
      server.execute(
          newColumns.stream()
              .map(column -> RelationName.quote(column.name()) + " " + column.type().sql())
              .collect(
                  Collectors.joining(", ", "CREATE STREAM " + target.into().sql() + " (", ")")));
      made.add(target.into());
    }
    server.execute("BEGIN");
  }

  /** Begins the next file. */
  public void start(Source source, Map<Integer, Reading> readings) {
    dispatch();
    packer = Packer.of(source, readings);
  }

  /** Once the server has refused something, rows are dropped, and {@link #commit} says why. */
  public void add(Row row) {
    if (refusal == null) {
      filling.add(row, requireNonNull(packer));
      if (filling.isFull()) {
        dispatch();
      }
    }
  }

  /** How many rows were loaded, and how many records diverted. */
  public record Counts(long loaded, long diverted) {}

  public Counts commit() {
    dispatch();
    await();
    if (refusal != null) {
      throw refusal;
    }
    try {
      server.execute("COMMIT");
    } catch (SqlException failure) {
      throw failure.state() != SqlState.CONNECTION_FAILURE
          ? failure
          : failure.withHint(
              "That was during the commit, so either all rows were loaded or none. Look before loading again.");
    }
    committed = true;
    return new Counts(courier.loaded(), courier.diverted());
  }

  @Override
  public void close() {
    sender.shutdown();
    await();
    if (committed) {
      return;
    }
    server.execute("ROLLBACK");
    for (RelationName relation : made) {
      // Rows in it are those of another client, who has begun to use it.
      if (!server.columns(relation).isEmpty()
          && !server.execute("SELECT 1 FROM " + relation.sql() + " LIMIT 1")) {
        server.execute("DROP TABLE " + relation.sql());
      }
    }
  }

  private void dispatch() {
    await();
    Parcel full = filling;
    Packer format = packer;
    if (refusal == null && format != null && full.size() > 0) {
      filling = travelling;
      filling.clear();
      travelling = full;
      journey = CompletableFuture.runAsync(() -> courier.deliver(full, format), sender);
    }
  }

  /**
   * An error that names a record may be the fault of a wrong guess, so it waits. Any other is
   * thrown at once.
   */
  private void await() {
    CompletableFuture<Void> ended = journey;
    journey = CompletableFuture.completedFuture(null);
    try {
      ended.join();
    } catch (CompletionException failure) {
      if (!(failure.getCause() instanceof SqlException cause)) {
        throw failure;
      }
      refusal = cause;
      if (cause.context() == null) {
        throw cause;
      }
    }
  }
}
