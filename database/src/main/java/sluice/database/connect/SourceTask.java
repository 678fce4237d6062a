package sluice.database.connect;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.ConnectorRegistry;
import sluice.connectors.contract.Malformed;
import sluice.connectors.contract.Source;
import sluice.connectors.contract.SourceReader;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.User;
import sluice.database.request.Request;
import sluice.database.transaction.Transaction;
import sluice.database.transaction.Transactions;
import sluice.database.write.Load;
import sluice.storage.Append;
import sluice.storage.RecordKind;
import sluice.storage.Segment;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.expression.Environment;

/**
 * Reads a source into its stream. Rows, malformed records and the position are one commit, so each
 * record counts once.
 */
public final class SourceTask implements Task {

  private final long id;
  private final Store store;
  private final CatalogStore catalogs;
  private final Transactions transactions;
  private final LongSupplier clock;

  private final ConnectorStatuses statuses;
  private final Worker worker;
  private @Nullable Reading reading;

  SourceTask(
      long id,
      Store store,
      CatalogStore catalogs,
      Transactions transactions,
      LongSupplier clock,
      ConnectorStatuses statuses,
      Worker worker) {
    this.id = id;
    this.store = store;
    this.catalogs = catalogs;
    this.transactions = transactions;
    this.clock = clock;
    this.statuses = statuses;
    this.worker = worker;
  }

  @Override
  public boolean step(Catalog catalog) {
    Relation stream = catalog.find(id);
    if (stream == null) {
      return false;
    }
    if (ConnectorRegistry.isUncopied(stream)) {
      worker.reportWorking();
      worker.pause(Duration.ofSeconds(1));
      return true;
    }
    if (reading == null || reading.stream != stream) {
      disconnect();
      reading = new Reading(stream);
    }
    if (!reading.step()) {
      disconnect();
    }
    return true;
  }

  @Override
  public void disconnect() {
    Reading ended = reading;
    reading = null;
    if (ended != null) {
      ended.reader.close();
    }
  }

  /** Puts messages into their stream's {@code malformed} table, or else into the dead letters. */
  public static void divert(
      Relation stream,
      List<Malformed> messages,
      Catalog catalog,
      Transaction transaction,
      Environment environment) {
    if (messages.isEmpty()) {
      return;
    }
    Request request =
        new Request(
            User.FIRST.id(), transaction, environment, catalog.namespace(List.of()), notice -> {});
    Load load =
        new Load(
            stream,
            List.of(),
            Map.of(),
            catalog.malformedClauses().get(stream.id()),
            catalog,
            request);
    messages.forEach(message -> load.malformed(message.position(), message.raw(), message.error()));
    load.finish();
  }

  /** A connection to the source, for one definition of the stream. */
  private final class Reading {
    private final Relation stream;
    private final SourceReader reader;
    private byte @Nullable [] stored;

    Reading(Relation stream) {
      this.stream = stream;
      Source source = ConnectorRegistry.of(stream.options()).source(stream);
      stored = store.latest().record(RecordKind.SOURCE_PROGRESS, id);
      reader = worker.await(() -> source.open(stored, worker::warn));
    }

    /**
     * Returns false if the stream has been altered or dropped meanwhile. What was fetched is then
     * read again, since it may have been sent after that.
     */
    boolean step() {
      long now = clock.getAsLong();
      worker.run(() -> reader.fetch(now));
      Catalog catalog = catalogs.current();
      if (catalog.find(id) != stream) {
        return false;
      }
      Environment environment = worker.environment(clock.getAsLong());
      SourceReader.Fetched fetched = reader.take(environment);
      store(fetched, catalog, environment);
      report(fetched);
      worker.run(reader::acknowledge);
      return true;
    }

    private void report(SourceReader.Fetched fetched) {
      if (fetched.trouble() != null) {
        worker.reportFailure(fetched.trouble());
        return;
      }
      if (fetched.survey() != null) {
        statuses.put(id, fetched.survey());
      }
      worker.reportWorking();
    }

    private void store(SourceReader.Fetched fetched, Catalog catalog, Environment environment) {
      Changes rows = fetched.rows();
      if (Arrays.equals(fetched.position(), stored)
          && rows.rows().size() == 0
          && fetched.malformed().isEmpty()
          && rows.closing() <= store.tail(id).watermark()) {
        return;
      }
      Transaction transaction = transactions.begin();
      try {
        divert(stream, fetched.malformed(), catalog, transaction, environment);
        Append append =
            new Append(id, Segment.of(rows, stream.watermark()), rows.closing(), 0, null, false);
        transaction.commit(
            environment,
            commit -> {
              commit.append(append);
              commit.put(RecordKind.SOURCE_PROGRESS, id, fetched.position());
            });
        stored = fetched.position();
      } finally {
        transaction.rollback();
      }
    }
  }
}
