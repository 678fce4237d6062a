package sluice.storage;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.parallel.OrderedTasks;

/**
 * One writer's batches on their way to the logs. Idle cores encode them, and once there are many
 * they go to {@link PayloadFiles} instead of staying in memory. Closing deletes the files that no
 * commit has taken.
 */
public final class Staging implements AutoCloseable {
  /** Below this for one log, a file's two syncs cost more than RocksDB's copies. */
  private static final int FILE_BYTES = 1 << 20;

  private static final int MOST_HELD_BYTES = 8 << 20;
  private static final int FULL_FILE_BYTES = 128 << 20;
  private static final int LARGE_BATCH_BYTES = 16 << 10;

  private final Store store;
  private final PayloadFiles files;
  private final OrderedTasks<Append> encoding = new OrderedTasks<>();
  private final List<Append> ready = new ArrayList<>();
  private final Map<Long, Long> heldByLog = new HashMap<>();
  private final Map<Long, PayloadFiles.Writer> current = new HashMap<>();
  private final List<PayloadFiles.Writer> written = new ArrayList<>();
  private long held;
  private boolean offered;

  Staging(Store store, PayloadFiles files) {
    this.store = store;
    this.files = files;
  }

  /**
   * Adds rows for a log with this event time, if any; {@code describe} may run on another thread.
   */
  public void add(
      Changes changes, Relation.@Nullable Watermark watermark, Function<Segment, Append> describe) {
    encoding.add(
        changes.rows().bytes() >= LARGE_BATCH_BYTES,
        changes.rows().bytes(),
        () -> place(describe.apply(Segment.of(changes, watermark))));
    while (encoding.isFull()) {
      ready.add(encoding.take());
    }
  }

  /** Hands over what has been added since the last call, in order. */
  public List<Append> drain() {
    while (!encoding.isEmpty()) {
      ready.add(encoding.take());
    }
    List<Append> all = List.copyOf(ready);
    ready.clear();
    return all;
  }

  /** Forgets what has been added since the last {@link #drain}. */
  public void forget() {
    encoding.clear();
    ready.clear();
  }

  /** Forgets everything, and can then be used again. */
  @Override
  public void close() {
    forget();
    List<PayloadFiles.Writer> finished = List.copyOf(written);
    boolean mayBeKept = offered;
    written.clear();
    current.clear();
    heldByLog.clear();
    held = 0;
    offered = false;
    for (PayloadFiles.Writer file : finished) {
      file.close();
      if (!mayBeKept) {
        files.delete(file.id());
      } else if (store.latest().record(RecordKind.FILE, file.id()) == null) {
        store.retire(List.of(file.id()), Map.of());
      }
    }
  }

  /** The bytes that have stayed in memory. */
  synchronized long heldBytes() {
    return held;
  }

  /** Makes the files durable, for a commit that is about to point to them. */
  public void sync() {
    if (!written.isEmpty()) {
      List<CompletableFuture<Void>> syncs =
          written.stream().map(PayloadFiles.Writer::sync).toList();
      files.syncFolder();
      syncs.forEach(OrderedTasks::await);
      offered = true;
    }
  }

  private Append place(Append append) {
    Segment segment = append.segment();
    PayloadFiles.Writer file = segment.rows() == 0 ? null : fileFor(append.log(), segment.size());
    return file == null
        ? append
        : append.with(segment.at(file.append(((Location.Inline) segment.location()).bytes())));
  }

  private synchronized PayloadFiles.@Nullable Writer fileFor(long log, int bytes) {
    PayloadFiles.Writer file = current.get(log);
    if (file == null
        && heldByLog.merge(log, (long) bytes, Long::sum) < FILE_BYTES
        && held + bytes < MOST_HELD_BYTES) {
      held += bytes;
      return null;
    }
    if (file == null || file.size() >= FULL_FILE_BYTES) {
      file = files.create(store.uniqueId());
      written.add(file);
      current.put(log, file);
    }
    return file;
  }
}
