package sluice.flink.host;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;
import sluice.connectors.kafka.RowMessages;
import sluice.flink.plan.Fragment;
import sluice.flink.plan.JobPlan;
import sluice.job.Report;
import sluice.job.Sender;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.type.Field;

/** Sends what one shard writes to the tag of its relation: as batches, or as a topic's messages. */
public final class Outputs {
  /** The tag of the reports that hold no rows of a relation. */
  public static final OutputTag<byte[]> LEDGER = tag("ledger");

  private static final int REPORT_BYTES = 1 << 20;

  /** Room for what Kafka puts around a message. */
  private static final int FRAMING_BYTES = 256;

  private final BiConsumer<OutputTag<byte[]>, byte[]> out;
  private final int messageBytes;
  private final Map<Long, Way> ways = new HashMap<>();

  /** The way to one relation. */
  private static final class Way {
    final Relation relation;
    final OutputTag<byte[]> tag;
    final Sender sender;
    final boolean timed;
    @Nullable String topic;
    @Nullable RowMessages messages;
    long watermark = Timeline.NO_WATERMARK;
    long sentWatermark = Timeline.NO_WATERMARK;
    boolean sentIdle;

    Way(Relation relation, Sender sender, boolean timed) {
      this.relation = relation;
      this.sender = sender;
      this.timed = timed;
      tag = tag(relation);
    }
  }

  Outputs(JobPlan job, Fragment fragment, int shard, BiConsumer<OutputTag<byte[]>, byte[]> out) {
    this.out = out;
    messageBytes = job.spec().messageBytes() - FRAMING_BYTES;
    for (Relation relation : job.outputs(fragment)) {
      String topic = job.spec().topics().get(relation.name().toString());
      Way way =
          new Way(
              relation,
              job.sender(fragment, shard, relation.id()),
              topic == null && job.times(fragment, relation.id()));
      if (topic != null) {
        way.topic = topic;
        way.messages = new RowMessages(relation, relation.shownColumns(), job.spec().output(topic));
      }
      ways.put(relation.id(), way);
    }
  }

  public static OutputTag<byte[]> tag(Relation relation) {
    return tag(relation.describe());
  }

  private static OutputTag<byte[]> tag(String name) {
    return new OutputTag<>(name, PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO);
  }

  void write(Relation relation, Changes changes, boolean updates) {
    Way way = requireNonNull(ways.get(relation.id()));
    way.watermark = changes.closing();
    if (changes.rows().size() == 0) {
      return;
    }
    if (way.messages == null) {
      report(way, changes, updates);
      way.sentWatermark = way.watermark;
      way.sentIdle = false;
      return;
    }
    Batch shown = changes.rows().project(relation.shownColumns());
    RowMessages.Of messages =
        way.messages.of(new Changes(shown, changes.flags(), null, changes.closing()));
    Envelopes.wrap(
        requireNonNull(way.topic),
        messages,
        shown.size(),
        envelope -> out.accept(way.tag, envelope));
  }

  /** Reports the watermarks that have moved without rows. */
  void announce(boolean idle) {
    for (Way way : ways.values()) {
      if (way.timed && (way.watermark != way.sentWatermark || idle != way.sentIdle)) {
        Changes none =
            new Changes(
                new BatchBuilder(Field.types(way.relation.fields())).build(),
                null,
                new long[0],
                way.watermark);
        Sender sender = new Sender(way.sender.index(), way.sender.count(), idle);
        out.accept(way.tag, new Report.Rows(way.relation.id(), sender, false, none).encode());
        way.sentWatermark = way.watermark;
        way.sentIdle = idle;
      }
    }
  }

  /** Halves a large batch, between two changes where it can. */
  private void report(Way way, Changes changes, boolean updates) {
    int size = changes.rows().size();
    if (size == 1 || changes.rows().bytes() <= REPORT_BYTES) {
      byte[] message = new Report.Rows(way.relation.id(), way.sender, updates, changes).encode();
      if (size == 1 || message.length <= messageBytes) {
        out.accept(way.tag, message);
        return;
      }
    }
    int middle =
        IntStream.range(size / 2, size)
            .filter(row -> !changes.continues(row))
            .findFirst()
            .orElse(size / 2);
    report(way, changes.slice(0, middle), updates);
    report(way, changes.slice(middle, size), updates);
  }
}
