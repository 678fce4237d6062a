package sluice.database.connect;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.ConnectorRegistry;
import sluice.connectors.contract.Parcel;
import sluice.connectors.contract.Sink;
import sluice.connectors.contract.SinkWriter;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.SinkDefinition;
import sluice.database.transaction.Transactions;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.storage.Append;
import sluice.storage.Commit;
import sluice.storage.LogTail;
import sluice.storage.Segment;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;

/**
 * Sends a relation's log to a receiver. Each transaction there holds the progress that follows it,
 * and on connecting the sink goes on from that {@link Bookmark} if it is ahead of its own copy.
 */
final class SinkTask implements Task {
  private static final long WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long PING_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** How fast transactions narrow and widen. */
  private static final int FACTOR = 8;

  private final long id;
  private final Store store;
  private final Transactions transactions;
  private final LongSupplier clock;

  private final Worker worker;
  private final long opening;
  private @Nullable Sending sending;

  /**
   * The most messages in the next transaction. It narrows after one that fails, until a message
   * that the receiver refuses stands alone, and then widens again.
   */
  private int most = Integer.MAX_VALUE;

  SinkTask(long id, Store store, Transactions transactions, LongSupplier clock, Worker worker) {
    this.id = id;
    this.store = store;
    this.transactions = transactions;
    this.clock = clock;
    this.worker = worker;
    opening = store.lastCommit();
  }

  @Override
  public boolean step(Catalog catalog) {
    SinkDefinition sink = catalog.sink(id).orElse(null);
    if (sink == null) {
      return false;
    }
    if (sending == null || sending.sink != sink) {
      disconnect();
      sending = new Sending(sink, catalog.relation(sink.relation()));
      sending.takeOver();
      sending.checkReceiver(catalog);
    }
    if (!sending.step(catalog)) {
      disconnect();
    }
    return true;
  }

  @Override
  public void disconnect() {
    Sending ended = sending;
    sending = null;
    if (ended != null) {
      ended.writer.close();
    }
  }

  /** A connection to the receiver, for one definition of the sink. */
  private final class Sending {
    private final SinkDefinition sink;
    private final Outgoing outgoing;
    private final SinkWriter writer;
    private SinkProgress progress;
    private long lastPing = System.nanoTime();

    Sending(SinkDefinition sink, Relation relation) {
      this.sink = sink;
      Sink receiver =
          ConnectorRegistry.of(sink.options())
              .sink(relation, sink.columns(), sink.options(), sink.identity());
      outgoing = new Outgoing(relation, sink.columns());
      progress = requireNonNull(SinkProgress.read(store.latest(), id));
      writer = worker.await(receiver::open);
    }

    void takeOver() {
      Bookmark theirs = worker.await(writer::takeOver).map(Bookmark::parse).orElse(null);
      if (theirs == null || theirs.progress().step() <= progress.step()) {
        return;
      }
      if (theirs.continues(progress, store.latest(), sink.relation(), opening)) {
        save(theirs.progress().withReceiver(progress.receiver()));
      } else {
        worker.warn(
            "the receiver has rows that this data folder lacks, as after a restore, so the sink goes on from its own position");
      }
    }

    /**
     * Returns whether it is the same as before. If not, a dead letter accounts for what the old one
     * was sent.
     */
    boolean checkReceiver(Catalog catalog) {
      String before = progress.receiver();
      String now = worker.await(writer::ping);
      lastPing = System.nanoTime();
      if (now == null || now.equals(before)) {
        return true;
      }
      if (before == null || progress.sent() == 0) {
        save(progress.withReceiver(now));
      } else {
        SqlException lost =
            new SqlException(
                SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE,
                "the receiver was deleted and created again, or is another one, so it may lack the messages that were sent so far");
        divert(lost, "{\"sent\": " + progress.sent() + "}", progress.withReceiver(now), catalog);
      }
      return before == null;
    }

    /** Returns false if the connection is to a receiver that has been replaced. */
    boolean step(Catalog catalog) {
      long log = progress.backfill() == null ? sink.relation() : sink.backfill();
      long end = store.tail(log).end().entry();
      if (progress.place().entry() < end) {
        Parcel parcel = writer.newParcel();
        send(
            parcel,
            outgoing.gather(store.latest(), log, progress.place(), end, parcel, most),
            catalog);
      } else if (progress.backfill() != null) {
        save(progress.afterBackfill());
      } else {
        awaitRows(end);
      }
      boolean same = System.nanoTime() - lastPing <= PING_NANOS || checkReceiver(catalog);
      worker.reportWorking();
      return same;
    }

    private void awaitRows(long entry) {
      try {
        store.awaitEntry(sink.relation(), entry, WAIT_NANOS);
      } catch (InterruptedException stop) {
        worker.requestStop();
      }
    }

    private void send(Parcel parcel, LogTail.Place end, Catalog catalog) {
      SinkProgress next = progress.after(end, parcel.size(), 0);
      if (parcel.size() == 0) {
        save(next);
        return;
      }
      // What queries derive is not synced by itself, and no crash may take back a row that was
      // sent.
      publish(commit -> {});
      String bookmark = Bookmark.of(next, store.latest(), sink.relation()).text();
      int tried = most;
      most = Math.max(1, parcel.size() / FACTOR);
      Optional<Parcel.Refusal> refusal = worker.await(() -> parcel.send(bookmark));
      if (refusal.isEmpty()) {
        save(next);
        most = (int) Math.min(Integer.MAX_VALUE, (long) tried * FACTOR);
      } else if (parcel.size() > 1) {
        most = Math.max(1, refusal.get().index());
      } else {
        divert(refusal.get().error(), outgoing.json(parcel), progress.after(end, 0, 1), catalog);
      }
    }

    /** Commits a dead letter together with the progress. */
    private void divert(SqlException error, String data, SinkProgress next, Catalog catalog) {
      Relation letters = DeadLetters.STREAM;
      BatchBuilder letter = new BatchBuilder(Field.types(letters.fields()));
      letter.addRow(
          sink.name(),
          catalog.relation(sink.relation()).name().toString(),
          Dataflow.ERROR,
          error.state().code(),
          error.getMessage(),
          data,
          clock.getAsLong(),
          List.of(sink.relation()));
      boolean hidden = catalog.downstream(Set.of(letters.id())).contains(sink.relation());

      publish(
          commit -> {
            commit.append(
                new Append(
                    letters.id(),
                    Segment.of(Changes.of(letter.build()), null),
                    Timeline.NO_WATERMARK,
                    0,
                    null,
                    hidden));
            next.write(commit, id);
          });
      progress = next;
    }

    private void save(SinkProgress next) {
      try (Commit commit = store.begin()) {
        if (progress.backfill() != null && next.backfill() == null) {
          commit.dropLog(sink.backfill());
        }
        next.write(commit, id);
        commit.apply();
      }
      progress = next;
    }

    /** Commits, and returns once that and every write before it is durable. */
    private void publish(Consumer<Commit> writes) {
      transactions.begin().commit(worker.environment(clock.getAsLong()), writes);
    }
  }
}
