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
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.Run;
import sluice.engine.continuous.state.Cache;
import sluice.flink.plan.Fragment;
import sluice.job.Watermarks;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;

/** One copy of a fragment's operators, with the state of one key group. */
final class Shard {
  private final Run run;
  private final Operator[] entries;
  private final Watermarks[] watermarks;
  private final List<Cache> caches;
  private final ShardHost host;
  private boolean idle;

  /** It goes on from what {@link #save} returned, if anything. */
  Shard(
      Fragment fragment,
      ShardHost host,
      Ledger ledger,
      byte @Nullable [] saved,
      Function<Run, Operator> output) {
    this.host = host;
    ByteReader in = saved == null ? null : new ByteReader(saved);
    run = new Run(host.plan(), host, ledger, in == null ? 0 : in.readVarLong());
    Map<Node, Operator> takers = new IdentityHashMap<>();
    Pipeline pipeline =
        new Pipeline(
            run,
            fragment.top(),
            output.apply(run),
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
    caches = run.caches();
  }

  Operator entry(int edge) {
    return entries[edge];
  }

  /** Tells new operators where the watermarks stand. */
  void resume(long now) {
    run.setResuming(true);
    showTime(now);
    run.setResuming(false);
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
          now);
    }
  }

  /** Whether its one sender has nothing to read. */
  boolean isIdle() {
    return idle;
  }

  /** Fires the timers that are due by the clock. */
  void ring(long now) {
    if (run.alarm() <= now) {
      showTime(now);
    }
  }

  /** Roughly the memory that its state takes. */
  long bytes() {
    long bytes = host.pendingBytes();
    for (Cache cache : caches) {
      bytes += cache.bytes();
    }
    return bytes;
  }

  /** Writes the state through to Flink's, and returns the little that it has besides. */
  byte[] save() {
    caches.forEach(Cache::save);
    host.commit();
    ByteWriter out = new ByteWriter().writeVarLong(run.sequence());
    Stream.of(watermarks).forEach(merged -> out.writeSigned(merged.reached()));
    return out.toArray();
  }

  /** Frees the memory of state that has just been saved. */
  void evict() {
    caches.forEach(Cache::evict);
  }

  private void showTime(long now) {
    for (int edge = 0; edge < entries.length; edge++) {
      run(edge, null, false, Timeline.still(watermarks[edge].reached()), now);
    }
  }

  private void run(int edge, @Nullable Chunk chunk, boolean fresh, Timeline time, long now) {
    Chunk rows = chunk != null ? chunk : Chunk.at(0, new Batch(0), Origin.result(List.of()));
    run.takeOver(rows, fresh, time, now);
    entries[edge].begin(time);
    if (rows.size() > 0) {
      entries[edge].accept(rows);
    }
    entries[edge].finish();
    run.finish();
  }
}
