package sluice.connectors.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import sluice.values.catalog.StreamOptions;
import sluice.values.changelog.Timeline;

class PartitionsTest {
  private static final long TIMEOUT = 10;

  private final Partitions partitions =
      new Partitions(
          List.of(
              new Partitions.Position(0, 0, Timeline.NO_WATERMARK, 0, 0, null),
              new Partitions.Position(1, 0, Timeline.NO_WATERMARK, 0, 0, null)),
          1);

  @Test
  void aPartitionWithABacklogIsNeverIdle() {
    partitions.addRow(0, 100);
    survey(0, 0, 5);
    survey(1000, 0, 5);
    assertEquals(Set.of(0), partitions.idle());
    assertEquals(Timeline.NO_WATERMARK, partitions.watermark());
  }

  @Test
  void anEmptyPartitionIsIdleAfterTheTimeoutExactly() {
    partitions.addRow(0, 100);
    survey(0, 1, 0);
    survey(TIMEOUT - 1, 1, 0);
    assertEquals(Timeline.NO_WATERMARK, partitions.watermark());
    survey(TIMEOUT, 1, 0);
    assertEquals(100, partitions.watermark());
  }

  @Test
  void aBurstAfterIdlenessDoesNotOvertakeThePartitionThatIsFetchedSecond() {
    partitions.addRow(0, 100);
    partitions.addRow(1, 90);
    survey(0, 0, 0);
    survey(TIMEOUT, 0, 0);
    assertEquals(100, partitions.watermark());
    partitions.addRow(0, 500);
    assertEquals(100, partitions.watermark());
    survey(TIMEOUT + 1, 0, 7);
    assertEquals(100, partitions.watermark());
    assertEquals(90, partitions.addRow(1, 200));
    assertEquals(200, partitions.watermark());
  }

  @Test
  void anOutageStartsTheTimeoutAgain() {
    partitions.addRow(0, 100);
    survey(0, 1, 0);
    partitions.wakeAll();
    survey(1000, 1, 0);
    assertEquals(Set.of(), partitions.idle());
  }

  @Test
  void aNewPartitionHoldsTimeWhereItIs() {
    partitions.addRow(0, 100);
    partitions.addRow(1, 100);
    partitions.survey(Map.of(0, 0L, 1, 0L, 2, 0L), 0, StreamOptions.OFF);
    partitions.addRow(0, 300);
    partitions.addRow(1, 300);
    assertEquals(100, partitions.watermark());
    partitions.addRow(2, 200);
    assertEquals(200, partitions.watermark());
  }

  private void survey(long now, long firstBacklog, long secondBacklog) {
    partitions.survey(Map.of(0, firstBacklog, 1, secondBacklog), now, TIMEOUT);
  }
}
