package sluice.database.connect;

import org.jspecify.annotations.Nullable;
import sluice.database.catalog.SinkDefinition;
import sluice.storage.Commit;
import sluice.storage.LogTail;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.values.stored.RecordJson;
import sluice.values.stored.Stored;

/**
 * How far a sink has come. It is committed at the receiver with the messages, and then here.
 *
 * @param step counts the moves, so that of two copies the later can be told
 * @param backfill the next row of the sink's backfill, until all of that has been sent; a place
 *     here may lie inside its entry
 * @param next the next row of its relation's log
 * @param sent the messages that the receiver has taken
 * @param refused the rows that went to the dead letters
 * @param receiver the id that the receiver last gave itself
 */
@Stored("sink_progress")
public record SinkProgress(
    long step,
    @Stored.As("seed") LogTail.@Nullable Place backfill,
    LogTail.Place next,
    long sent,
    long refused,
    @Nullable String receiver) {
  /** A sink's progress, or null if the reader does not have the sink. */
  public static @Nullable SinkProgress read(Reader reader, long sink) {
    byte[] stored = reader.record(RecordKind.SINK_PROGRESS, sink);
    return stored == null ? null : RecordJson.read(stored, SinkProgress.class);
  }

  public void write(Commit commit, long sink) {
    commit.put(RecordKind.SINK_PROGRESS, sink, RecordJson.write(this));
  }

  /** The rows, or a table's changes, that are committed and not yet sent. */
  public long lag(Reader reader, SinkDefinition sink) {
    return reader.tail(sink.relation()).end().offset()
        - next.offset()
        + (backfill == null ? 0 : reader.tail(sink.backfill()).end().offset() - backfill.offset());
  }

  /** The place in the log that is being sent. */
  LogTail.Place place() {
    return backfill == null ? next : backfill;
  }

  SinkProgress after(LogTail.Place place, int newlySent, int newlyRefused) {
    return new SinkProgress(
        step + 1,
        backfill == null ? null : place,
        backfill == null ? place : next,
        sent + newlySent,
        refused + newlyRefused,
        receiver);
  }

  SinkProgress afterBackfill() {
    return new SinkProgress(step + 1, null, next, sent, refused, receiver);
  }

  SinkProgress withReceiver(@Nullable String id) {
    return new SinkProgress(step, backfill, next, sent, refused, id);
  }
}
