package sluice.flink.topic;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;
import sluice.flink.host.Closing;
import sluice.flink.host.Hosting;
import sluice.flink.host.Outputs;
import sluice.flink.plan.JobPlan;
import sluice.job.JobSpec;
import sluice.values.stored.RecordJson;

/**
 * Reads one input for one task, at each {@link Pulse}. Every task gets the positions of all
 * partitions from a checkpoint, and takes its own, at any parallelism.
 */
public final class TopicOperator extends AbstractStreamOperator<byte[]>
    implements OneInputStreamOperator<Boolean, byte[]> {
  private static final long serialVersionUID = 1;

  private final byte[] spec;
  private final int fragment;
  private final int edge;
  private transient @Nullable ListState<byte[]> positions;
  private transient @Nullable Hosting hosting;
  private transient @Nullable InputReader reader;

  /** The input is that of an edge of a fragment. */
  public TopicOperator(byte[] spec, int fragment, int edge) {
    this.spec = spec;
    this.fragment = fragment;
    this.edge = edge;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    positions =
        context
            .getOperatorStateStore()
            .getUnionListState(
                new ListStateDescriptor<>(
                    "positions", PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO));
  }

  @Override
  public void open() throws Exception {
    hosting = new Hosting(spec);
    List<JobSpec.Start> restored = new ArrayList<>();
    requireNonNull(positions)
        .get()
        .forEach(json -> restored.add(RecordJson.read(json, JobSpec.Start.class)));
    reader =
        new InputReader(
            hosting,
            new JobPlan.Target(hosting.job().fragment(fragment), edge),
            getRuntimeContext().getTaskInfo(),
            restored,
            shipment -> output.collect(new StreamRecord<>(shipment)),
            report -> output.collect(Outputs.LEDGER, new StreamRecord<>(report.encode())));
  }

  @Override
  public void processElement(StreamRecord<Boolean> pulse) throws InterruptedException {
    requireNonNull(reader).step(now());
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) {
    requireNonNull(reader).settle(now());
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    requireNonNull(positions).update(List.of(RecordJson.write(requireNonNull(reader).position())));
  }

  @Override
  public void close() throws Exception {
    Closing.quietly(reader);
    Closing.quietly(hosting);
    super.close();
  }

  private long now() {
    return TimeUnit.MILLISECONDS.toMicros(getProcessingTimeService().getCurrentProcessingTime());
  }
}
