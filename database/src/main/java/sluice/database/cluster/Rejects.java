package sluice.database.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.Malformed;
import sluice.database.catalog.Catalog;
import sluice.database.connect.SourceTask;
import sluice.database.transaction.Transaction;
import sluice.database.transaction.Transactions;
import sluice.job.Report;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.values.bytes.StateStore;
import sluice.values.expression.Environment;

/**
 * Stores the malformed messages of the streams that the server does not copy. Every job that reads
 * such a stream reports them, so the stream's state remembers which are stored.
 */
final class Rejects {
  private Rejects() {}

  /** The caller holds the catalog still, and so is the only one to do this. */
  static void store(
      List<Report> reports,
      Catalog catalog,
      Store store,
      Transactions transactions,
      Environment environment) {
    Map<Long, Map<String, Malformed>> streams = new TreeMap<>();
    for (Report report : reports) {
      if (report instanceof Report.Reject reject) {
        streams
            .computeIfAbsent(reject.stream(), id -> new LinkedHashMap<>())
            .put(reject.topicId() + " " + reject.message().position(), reject.message());
      }
    }
    streams.forEach(
        (stream, messages) -> {
          messages
              .keySet()
              .removeIf(place -> stored(store, stream, null).get(place.getBytes(UTF_8)) != null);
          Transaction transaction = transactions.begin();
          try {
            SourceTask.divert(
                catalog.relation(stream),
                List.copyOf(messages.values()),
                catalog,
                transaction,
                environment);
            transaction.commit(
                environment,
                commit ->
                    messages
                        .keySet()
                        .forEach(
                            place ->
                                stored(store, stream, commit)
                                    .put(place.getBytes(UTF_8), new byte[0])));
          } finally {
            transaction.rollback();
          }
        });
  }

  private static StateStore stored(Store store, long stream, @Nullable Commit commit) {
    return store.state(stream, 0, () -> requireNonNull(commit));
  }
}
