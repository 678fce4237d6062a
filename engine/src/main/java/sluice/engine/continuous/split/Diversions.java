package sluice.engine.continuous.split;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.HeldChunks;
import sluice.engine.continuous.runtime.Operator;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.expression.Failure;
import sluice.values.type.Field;

/**
 * The rows that lanes have failed or sent to a side output. They wait until the batch ends, and
 * then leave in order of position.
 */
final class Diversions {
  /** Failures beyond so many, or of very wide rows, leave before the batch ends. */
  private static final int MOST_FAILURES = 16 * Batch.ROWS;

  private final Exits exits;
  private final Supplier<HeldChunks> holders;
  private final Node node;
  private final Object monitor;
  private final Map<Dataflow.Side, Held> sides = new LinkedHashMap<>();
  private final List<Failed> failed = new ArrayList<>();

  private long failedBytes;

  private record Failed(Chunk chunk, Failure failure) {}

  /** A clause's output, and each lane's rows for it. */
  private record Held(Operator output, Merge merge, List<HeldChunks> lanes) {
    void finish() {
      List<Supplier<@Nullable Chunk>> sources = new ArrayList<>();
      for (HeldChunks chunks : lanes) {
        PrimitiveIterator.OfInt places = IntStream.range(0, chunks.size()).iterator();
        sources.add(() -> places.hasNext() ? chunks.get(places.nextInt()) : null);
      }
      merge.run(sources);
      lanes.forEach(HeldChunks::clear);
    }
  }

  Diversions(Exits exits, Supplier<HeldChunks> holders, Node node, Object monitor) {
    this.exits = exits;
    this.holders = holders;
    this.node = node;
    this.monitor = monitor;
  }

  /** One lane's way to a clause. */
  Operator side(Dataflow.Side side) {
    Held held =
        sides.computeIfAbsent(
            side,
            clause -> {
              Operator output = exits.side(clause);
              return new Held(
                  output, new Merge(node, sideFields(clause), output::accept), new ArrayList<>());
            });
    HeldChunks chunks = holders.get();
    held.lanes.add(chunks);
    return new Operator() {
      @Override
      public void begin(Timeline time) {
        held.output.begin(time);
      }

      @Override
      public void accept(Chunk chunk) {
        synchronized (monitor) {
          chunks.add(chunk);
        }
      }

      @Override
      public void finish() {}
    };
  }

  void fail(Chunk chunk, List<Failure> failures) {
    failures.forEach(failure -> failed.add(new Failed(chunk, failure)));
    failedBytes += chunk.rows().bytes();
    if (failed.size() > MOST_FAILURES || failedBytes > 4L * Batch.BYTES) {
      synchronized (monitor) {
        reportFailures();
      }
    }
  }

  /** Sends everything on, once no lane is at work. */
  void finish() {
    reportFailures();
    sides.values().forEach(Held::finish);
  }

  private List<Field> sideFields(Dataflow.Side side) {
    boolean right = node instanceof Node.Join join && side.equals(join.right().unmatched());
    return node.inputs().get(right ? 1 : 0).fields();
  }

  private void reportFailures() {
    failed.sort(Comparator.comparingInt(row -> row.chunk.position(row.failure.row())));
    for (int from = 0, to = 0; from < failed.size(); from = to) {
      Chunk chunk = failed.get(from).chunk;
      while (to < failed.size() && failed.get(to).chunk == chunk) {
        to++;
      }
      exits.fail(chunk, failed.subList(from, to).stream().map(Failed::failure).toList());
    }
    failed.clear();
    failedBytes = 0;
  }
}
