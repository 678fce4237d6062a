package sluice.flink.host;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.Pipeline;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.flink.plan.Fragment;
import sluice.job.Watermarks;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;

/** One copy of a fragment's operators, with the state of one key group. */
final class Shard {
  private final OperatorContext context;
  private final Operator[] entries;
  private final Watermarks[] watermarks;
  private final Pipeline pipeline;
  private final ShardHost host;
  private boolean idle;

  /** It goes on from what {@link #save} returned, if anything. */
  Shard(
      Fragment fragment,
      ShardHost host,
      Ledger ledger,
      byte @Nullable [] saved,
      Function<OperatorContext, Operator> output) {
    this.host = host;
    ByteReader in = saved == null ? null : new ByteReader(saved);
    context = OperatorContext.of(host.plan(), host, ledger, in == null ? 0 : in.readVarLong());
    Map<Node, Operator> takers = new IdentityHashMap<>();
    pipeline =
        new Pipeline(
            context,
            fragment.top(),
            output.apply(context),
            (node, next) -> {
              takers.put(node, next);
              return fragment.endsAt(node);
            });
    entries =
        fragment.edges().stream()
            .map(
                edge ->
                    edge.node() instanceof Node.Source source
                        ? pipeline.entry(source.input())
                        : requireNonNull(takers.get(edge.node())))
            .toArray(Operator[]::new);
    watermarks = new Watermarks[entries.length];
    Arrays.setAll(
        watermarks, edge -> new Watermarks(in == null ? Timeline.NO_WATERMARK : in.readSigned()));
  }

  Operator entry(int edge) {
    return entries[edge];
  }

  /** Tells new operators where the watermarks stand. */
  void resume(long now) {
    showTime(now, CurrentBatch.Purpose.RESTORE);
  }

  void feed(Shipment shipment, long now) {
    Watermarks merged = watermarks[shipment.edge()];
    long[] sent = shipment.marks();
    long[] marks = new long[sent.length + 1];
    marks[0] = merged.reached();
    LongUnaryOperator meeting = merged.meeting(shipment.sender());
    for (int event = 1; event < sent.length; event++) {
      marks[event] = meeting.applyAsLong(sent[event - 1]);
    }
    marks[sent.length] = merged.move(shipment.sender(), sent[sent.length - 1]);
    idle = shipment.sender().idle() && shipment.sender().count() == 1;
    if (shipment.chunk() != null || marks[sent.length] > marks[0]) {
      run(
          shipment.edge(),
          shipment.chunk(),
          shipment.fresh(),
          Timeline.of(marks).withPartitionMarks(shipment.judging()),
          now,
          CurrentBatch.Purpose.EVENTS);
    }
  }

  /** Whether its one sender has nothing to read. */
  boolean isIdle() {
    return idle;
  }

  /** Fires the timers that are due by the clock. */
  void ring(long now) {
    if (context.deadlines().nextClockTime() <= now) {
      showTime(now, CurrentBatch.Purpose.EVENTS);
    }
  }

  /** Roughly the memory that its state takes. */
  long bytes() {
    return host.pendingBytes() + context.states().bytes();
  }

  /** Writes the state through to Flink's, and returns the little that it has besides. */
  byte[] save() {
    context.states().save();
    host.commit();
    ByteWriter out = new ByteWriter().writeVarLong(context.sequence().last());
    Stream.of(watermarks).forEach(merged -> out.writeSigned(merged.reached()));
    return out.toArray();
  }

  /** Frees the memory of state that has just been saved. */
  void evict() {
    context.states().evict();
  }

  private void showTime(long now, CurrentBatch.Purpose purpose) {
    for (int edge = 0; edge < entries.length; edge++) {
      run(edge, null, false, Timeline.still(watermarks[edge].reached()), now, purpose);
    }
  }

  private void run(
      int edge,
      @Nullable Chunk chunk,
      boolean fresh,
      Timeline time,
      long now,
      CurrentBatch.Purpose purpose) {
    Chunk rows = chunk != null ? chunk : Chunk.at(0, new Batch(0), Origin.result(List.of()));
    context.batch().begin(fresh ? rows.sources() : null, time, now, purpose);
    context.ledger().transfer(rows, 1);
    pipeline.push(entries[edge], rows, time);
  }
}
