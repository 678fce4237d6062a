package sluice.database.system;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.ConnectorRegistry;
import sluice.connectors.contract.Partition;
import sluice.connectors.contract.Survey;
import sluice.database.catalog.Catalog;
import sluice.database.connect.ConnectorStatuses;
import sluice.storage.RecordKind;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;
import sluice.values.type.SqlType;

/**
 * Where one partition of a source stands in a snapshot. The survey is null while the other side
 * does not answer.
 */
record PartitionStatus(Relation stream, Partition progress, @Nullable Survey survey) {
  private static final long OID = 16_010;

  /** {@code sluice.partitions}. */
  static SystemTable<?> table(ConnectorStatuses statuses) {
    return new SystemTable<PartitionStatus>(
            OID,
            Catalog.SYSTEM_SCHEMA,
            "partitions",
            view ->
                view.catalog().relations().stream()
                    .flatMap(stream -> of(view, stream, statuses).stream())
                    .toList())
        .column("stream", SqlType.TEXT, row -> row.stream.name().toString())
        .column("partition", SqlType.INTEGER, row -> row.progress.number())
        .column("next_offset", SqlType.BIGINT, row -> row.progress.offset())
        .column("lag", SqlType.BIGINT, PartitionStatus::lag)
        .column("rows", SqlType.BIGINT, row -> row.progress.rows())
        .column("malformed", SqlType.BIGINT, row -> row.progress.malformed())
        .column(
            "watermark", SqlType.TIMESTAMP, row -> QueryStatus.timestamp(row.progress.watermark()))
        .column("idle", SqlType.BOOLEAN, PartitionStatus::isIdle);
  }

  static List<PartitionStatus> of(SystemView view, Relation stream, ConnectorStatuses statuses) {
    Survey survey = statuses.survey(stream.id());
    byte[] position =
        stream.hasConnector()
            ? view.reader().record(RecordKind.SOURCE_PROGRESS, stream.id())
            : null;
    return position == null
        ? List.of()
        : ConnectorRegistry.of(stream.options()).partitions(position).stream()
            .map(partition -> new PartitionStatus(stream, partition, survey))
            .toList();
  }

  /** The offsets left to read in all of a source, if the other side has said. */
  static @Nullable Long totalLag(List<PartitionStatus> partitions) {
    List<Long> lags =
        partitions.stream().flatMap(partition -> Stream.ofNullable(partition.lag())).toList();
    return lags.isEmpty() ? null : Long.valueOf(lags.stream().mapToLong(Long::longValue).sum());
  }

  /** The partition that holds a stream's watermark back, in words. */
  static String holder(List<PartitionStatus> partitions) {
    return partitions.stream()
        .filter(partition -> !partition.isIdle())
        .map(PartitionStatus::progress)
        .min(Comparator.comparingLong(Partition::watermark))
        .map(
            slowest ->
                "partition "
                    + slowest.number()
                    + (slowest.watermark() == Timeline.NO_WATERMARK
                        ? ", which has no rows yet"
                        : ""))
        .orElse(partitions.isEmpty() ? "no partitions yet" : "the clock: every partition is idle");
  }

  private @Nullable Long lag() {
    Long end = survey == null ? null : survey.ends().get(progress.number());
    return end == null ? null : Long.valueOf(Math.max(0, end - progress.offset()));
  }

  private boolean isIdle() {
    return survey != null && survey.idle().contains(progress.number());
  }
}
