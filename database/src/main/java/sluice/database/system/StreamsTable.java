package sluice.database.system;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.connect.ConnectorStatuses;
import sluice.storage.LogTail;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;
import sluice.values.type.Interval;
import sluice.values.type.SqlType;

/** {@code sluice.streams}: each stream, its watermark, and what holds that back. */
public final class StreamsTable {
  public static final long OID = 16_005;

  private record Row(
      SystemView view, Relation stream, LogTail tail, List<PartitionStatus> partitions) {
    long rows() {
      return view.hidesRowsOf(stream) ? view.sources().letters().getAsLong() : tail.rows();
    }

    @Nullable Long offset(LogTail.Place place) {
      return view.hidesRowsOf(stream) ? null : place.offset();
    }

    Optional<Relation.Watermark> eventTime() {
      return Optional.ofNullable(stream.watermark());
    }

    Optional<Relation.Watermark> declared() {
      return eventTime().filter(watermark -> watermark.origin() == Relation.Origin.DECLARED);
    }

    @Nullable String heldBackBy() {
      if (declared().isEmpty()) {
        return QueryStatus.holder(view, stream);
      }
      if (stream.hasConnector()) {
        return PartitionStatus.holder(partitions);
      }
      return tail.watermark() == Timeline.NO_WATERMARK ? "no rows yet" : "the latest row";
    }
  }

  private StreamsTable() {}

  static SystemTable<?> table(ConnectorStatuses connectors) {
    return new SystemTable<Row>(
            OID,
            Catalog.SYSTEM_SCHEMA,
            "streams",
            view ->
                view.catalog().relations().stream()
                    .filter(Relation::isStream)
                    .map(
                        stream ->
                            new Row(
                                view,
                                stream,
                                view.reader().tail(stream.id()),
                                PartitionStatus.of(view, stream, connectors)))
                    .toList())
        .column("name", SqlType.TEXT, row -> row.stream.name().toString())
        .column("rows", SqlType.BIGINT, Row::rows)
        .column("first_offset", SqlType.BIGINT, row -> row.offset(row.tail.start()))
        .column("next_offset", SqlType.BIGINT, row -> row.offset(row.tail.end()))
        .column(
            "event_time",
            SqlType.TEXT,
            row ->
                row.eventTime()
                    .map(watermark -> row.stream.columns().get(watermark.column()).name())
                    .orElse(null))
        .column(
            "delay",
            SqlType.INTERVAL,
            row ->
                row.declared().map(watermark -> new Interval(0, 0, watermark.delay())).orElse(null))
        .column("watermark", SqlType.TIMESTAMP, row -> QueryStatus.timestamp(row.tail.watermark()))
        .column("held_back_by", SqlType.TEXT, Row::heldBackBy)
        .column("topic", SqlType.TEXT, row -> row.stream.options().get("topic"))
        .column(
            "status",
            SqlType.TEXT,
            row -> row.stream.hasConnector() ? connectors.status(row.stream.id()) : null)
        .column("lag", SqlType.BIGINT, row -> PartitionStatus.totalLag(row.partitions))
        .column("error", SqlType.TEXT, row -> connectors.error(row.stream.id()))
        .column("oid", SqlType.OID, row -> row.stream.id());
  }
}
