package sluice.database.connect;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import sluice.connectors.contract.Parcel;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Payload;
import sluice.storage.Reader;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.format.RowJson;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/** Reads a sink's relation into parcels. */
final class Outgoing {
  private static final int PAGE = 256;

  private final Relation relation;
  private final List<Integer> columns;

  Outgoing(Relation relation, List<Integer> columns) {
    this.relation = relation;
    this.columns = columns;
  }

  /**
   * Fills a parcel from a log, up to a number of messages, and returns where it stopped. A backfill
   * holds just the sink's columns.
   */
  LogTail.Place gather(
      Reader reader, long log, LogTail.Place from, long endEntry, Parcel parcel, int most) {
    LogTail.Place end = from;
    for (LogEntry entry : reader.entries(log, from.entry(), endEntry, PAGE)) {
      int size = entry.segment().rows();
      if (size > 0 && !entry.hidden()) {
        Payload payload = reader.payload(log, entry.segment());
        Batch rows =
            log == relation.id()
                ? payload.columns(relation, columns, entry.firstOffset())
                : payload.all();
        Changes changes = new Changes(rows, payload.flags(), null, Timeline.NO_WATERMARK);
        int next = parcel.add(changes, (int) (end.offset() - entry.firstOffset()), most);
        if (next < size) {
          return new LogTail.Place(entry.number(), entry.firstOffset() + next);
        }
      }
      end = new LogTail.Place(entry.number() + 1, entry.firstOffset() + size);
    }
    return end;
  }

  /** The row of a parcel's first message, as {@code jsonb}. */
  String json(Parcel parcel) {
    List<Field> fields = columns.stream().map(relation.fields()::get).toList();
    return new String(RowJson.of(fields, parcel.firstRow(), 0, Formats.CANONICAL), UTF_8);
  }
}
