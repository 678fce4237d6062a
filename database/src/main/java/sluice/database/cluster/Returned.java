package sluice.database.cluster;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import sluice.job.Report;
import sluice.job.Sender;
import sluice.job.Watermarks;
import sluice.storage.Commit;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;

/**
 * How far a job's return topic is stored, and what it said of time. It is committed with the rows.
 */
public final class Returned {
  /** By relation, the watermarks of the shards that write it. */
  private final Map<Long, Watermarks> outputs = new TreeMap<>();

  private final Map<Integer, Input> inputs = new TreeMap<>();
  private long offset;
  private long checkpoint;

  /** The watermark and the lag of each task that reads an input. */
  private record Input(Watermarks watermarks, long[] lags) {}

  private Returned() {}

  public static Returned read(Reader reader, long query) {
    Returned returned = new Returned();
    byte[] stored = reader.record(RecordKind.RETURNED, query);
    if (stored != null) {
      ByteReader in = new ByteReader(stored);
      returned.offset = in.readVarLong();
      returned.checkpoint = in.readVarLong();
      for (int count = in.readVarInt(); count > 0; count--) {
        returned.outputs.put(in.readVarLong(), Watermarks.read(in));
      }
      for (int count = in.readVarInt(); count > 0; count--) {
        int index = in.readVarInt();
        Input input = new Input(Watermarks.read(in), new long[in.readVarInt()]);
        Arrays.setAll(input.lags, task -> in.readVarLong());
        returned.inputs.put(index, input);
      }
    }
    return returned;
  }

  /** The offsets that the job had left to read of an input at its last checkpoint. */
  public long lag(int input) {
    return LongStream.of(input(input).lags).sum();
  }

  long watermark(int input) {
    return input(input).watermarks.reached();
  }

  long offset() {
    return offset;
  }

  /** The last checkpoint that results have come from. */
  long checkpoint() {
    return checkpoint;
  }

  void take(Report.Counts counts) {
    checkpoint = Math.max(checkpoint, counts.checkpoint());
  }

  void take(Report.Reading reading) {
    Input before = input(reading.input());
    Sender sender = reading.sender();
    Input after = new Input(before.watermarks, Arrays.copyOf(before.lags, sender.count()));
    after.watermarks.move(sender, reading.watermark());
    after.lags[sender.index()] = reading.lag();
    inputs.put(reading.input(), after);
  }

  /**
   * Puts a shard's rows under the least watermark of all shards. A row that was not ahead of its
   * own shard's is still judged by that, like a row of a partition.
   */
  Changes take(Report.Rows report, Relation relation) {
    Changes sent = report.changes();
    long[] own = sent.marks();
    Relation.Watermark watermark = relation.watermark();
    if (own == null || watermark == null) {
      return sent;
    }
    Watermarks merged =
        outputs.computeIfAbsent(relation.id(), id -> new Watermarks(Timeline.NO_WATERMARK));
    LongUnaryOperator meeting = merged.meeting(report.sender());
    long[] times = sent.rows().longs(watermark.column()).values();
    long[] marks = new long[own.length];
    long[] judging = new long[own.length];
    boolean anyBehind = false;
    for (int row = 0; row < marks.length; row++) {
      marks[row] = meeting.applyAsLong(own[row]);
      long met =
          sent.partitionMarks() == null ? own[row] : Math.max(own[row], sent.partitionMarks()[row]);
      judging[row] = times[row] <= met ? met : Timeline.NO_WATERMARK;
      anyBehind |= times[row] <= met;
    }
    return new Changes(
        sent.rows(),
        sent.flags(),
        marks,
        anyBehind ? judging : null,
        merged.move(report.sender(), sent.closing()));
  }

  void write(Commit commit, long query, long next) {
    offset = next;
    ByteWriter out = new ByteWriter().writeVarLong(offset).writeVarLong(checkpoint);
    out.writeVarLong(outputs.size());
    outputs.forEach((relation, watermarks) -> watermarks.write(out.writeVarLong(relation)));
    out.writeVarLong(inputs.size());
    inputs.forEach(
        (index, input) -> {
          input.watermarks.write(out.writeVarLong(index));
          out.writeVarLong(input.lags.length);
          LongStream.of(input.lags).forEach(out::writeVarLong);
        });
    commit.put(RecordKind.RETURNED, query, out.toArray());
  }

  private Input input(int index) {
    return inputs.getOrDefault(
        index, new Input(new Watermarks(Timeline.NO_WATERMARK), new long[0]));
  }
}
