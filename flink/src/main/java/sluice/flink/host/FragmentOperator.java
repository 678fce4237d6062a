package sluice.flink.host;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.KeyedStateStore;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.Pipeline;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.flink.plan.Fragment;
import sluice.flink.plan.JobPlan;
import sluice.job.Report;

/**
 * Runs the shards of one fragment that fall to a task. Their state stays in the engine's caches,
 * and is written through to Flink's before each checkpoint, or when the caches are full. The main
 * output holds the shipments for the fragment above, and each relation has a side output.
 */
public final class FragmentOperator extends AbstractStreamOperator<byte[]>
    implements OneInputStreamOperator<byte[], byte[]> {
  private static final long serialVersionUID = 1;

  /** A task manager's heap is shared among slots, and a slot's among fragments. */
  private static final int SHARES_OF_HEAP = 16;

  private final byte[] spec;
  private final int number;
  private transient @Nullable Task task;

  public FragmentOperator(byte[] spec, int number) {
    this.spec = spec;
    this.number = number;
  }

  @Override
  public void open() throws IOException {
    task = new Task(new Hosting(spec));
    task.start();
  }

  @Override
  public void processElement(StreamRecord<byte[]> element) throws IOException {
    requireNonNull(task).feed(element.getValue());
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) throws IOException {
    requireNonNull(task).settle(checkpoint);
  }

  @Override
  public void close() throws Exception {
    if (task != null) {
      Closing.quietly(task.hosting);
    }
    super.close();
  }

  private long now() {
    return TimeUnit.MILLISECONDS.toMicros(getProcessingTimeService().getCurrentProcessingTime());
  }

  /** A shard, its way out, and the memory that it took when it last ran. */
  private static final class Member {
    final Shard shard;
    final Outputs outputs;
    long bytes;

    Member(Shard shard, Outputs outputs) {
      this.shard = shard;
      this.outputs = outputs;
    }
  }

  /** The operator while it is open. */
  private final class Task {
    private final Hosting hosting;
    private final JobPlan job;
    private final Fragment fragment;
    private final Ledger ledger;
    private final KeyGroups keyGroups;
    private final Shipment.Codec codec = new Shipment.Codec();
    private final Map<Integer, Member> members = new TreeMap<>();
    private final long budget = Runtime.getRuntime().maxMemory() / SHARES_OF_HEAP;
    private @Nullable ValueState<byte[]> saved;
    private @Nullable Relay relay;
    private long cachedBytes;

    Task(Hosting hosting) {
      this.hosting = hosting;
      job = hosting.job();
      fragment = job.fragment(number);
      ledger = new Ledger(job.spec().plan().inputs().size());
      keyGroups = new KeyGroups(job.spec().keyGroups());
    }

    void start() throws IOException {
      TaskInfo info = getRuntimeContext().getTaskInfo();
      int index = info.getIndexOfThisSubtask();
      KeyedStateStore keyed =
          fragment.spread() == Fragment.Spread.UNSHUFFLED ? null : getKeyedStateStore();
      if (keyed == null) {
        add(0, index, null, Pipeline::output);
        return;
      }
      saved =
          keyed.getState(
              new ValueStateDescriptor<>(
                  "shard", PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO));
      int tasks = info.getNumberOfParallelSubtasks();
      int first = keyGroups.firstOf(index, tasks);
      int end = index + 1 == tasks ? job.spec().keyGroups() : keyGroups.firstOf(index + 1, tasks);
      int shards = Math.max(0, Math.min(end, job.shards(fragment)) - first);
      Relay above = job.above(fragment).map(target -> relay(target, info, shards)).orElse(null);
      relay = above;
      for (int place = 0; place < shards; place++) {
        int own = place;
        enter(first + place);
        add(
            first + place,
            first + place,
            keyed,
            above == null ? Pipeline::output : run -> above.output(run, own));
      }
    }

    void feed(byte[] encoded) throws IOException {
      Shipment shipment = codec.decode(encoded);
      Member member = requireNonNull(members.get(shipment.group()));
      member.shard.feed(shipment, now());
      weigh(member);
      if (cachedBytes > budget) {
        shrink();
      }
    }

    /** Leaves nothing that a checkpoint would miss. */
    void settle(long checkpoint) throws IOException {
      for (Map.Entry<Integer, Member> each : members.entrySet()) {
        Member member = each.getValue();
        enter(each.getKey());
        member.shard.ring(now());
        save(member);
        member.outputs.announce(
            fragment.spread() == Fragment.Spread.UNSHUFFLED && member.shard.isIdle());
      }
      if (relay != null) {
        relay.announce();
      }
      int inputs = job.spec().plan().inputs().size();
      Ledger counts = new Ledger(inputs);
      if (ledger.moveTo(counts)) {
        emit(Outputs.LEDGER, new Report.Counts(checkpoint, inputs, counts).encode());
      }
    }

    private void add(
        int group,
        int shardNumber,
        @Nullable KeyedStateStore keyed,
        Function<OperatorContext, Operator> last)
        throws IOException {
      Outputs outputs = new Outputs(job, fragment, shardNumber, this::emit);
      ShardHost host = new ShardHost(job.spec(), hosting.functions(), keyed, outputs);
      Shard shard = new Shard(fragment, host, ledger, saved == null ? null : saved.value(), last);
      shard.resume(now());
      members.put(group, new Member(shard, outputs));
    }

    private Relay relay(JobPlan.Target target, TaskInfo info, int shards) {
      return new Relay(
          new Outbox(job, target, info, shipment -> output.collect(new StreamRecord<>(shipment))),
          shards,
          () ->
              new Shard(
                      target.fragment(),
                      ShardHost.passive(job.spec(), hosting.functions()),
                      new Ledger(job.spec().plan().inputs().size()),
                      null,
                      Pipeline::output)
                  .entry(target.edge()));
    }

    /** Frees the largest caches until half of the budget is free. */
    private void shrink() throws IOException {
      List<Map.Entry<Integer, Member>> largest = new ArrayList<>(members.entrySet());
      largest.sort(Comparator.comparingLong(each -> -each.getValue().bytes));
      for (Map.Entry<Integer, Member> each : largest) {
        if (cachedBytes > budget / 2) {
          enter(each.getKey());
          save(each.getValue());
          each.getValue().shard.evict();
          weigh(each.getValue());
        }
      }
    }

    private void save(Member member) throws IOException {
      byte[] rest = member.shard.save();
      // A checkpoint of a state that nothing has touched costs next to nothing.
      if (saved != null && !Arrays.equals(rest, saved.value())) {
        saved.update(rest);
      }
      weigh(member);
    }

    private void weigh(Member member) {
      long bytes = member.shard.bytes();
      cachedBytes += bytes - member.bytes;
      member.bytes = bytes;
    }

    /** Turns Flink's keyed state to a group. */
    private void enter(int group) {
      if (saved != null) {
        setCurrentKey(keyGroups.flinkKey(group));
      }
    }

    private void emit(OutputTag<byte[]> tag, byte[] record) {
      output.collect(tag, new StreamRecord<>(record));
    }
  }
}
