package sluice.engine.continuous.split;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Exits;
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
  /** Only a join's pairs or a window's groups can be so many, and they leave sooner. */
  private static final int MOST_FAILURES = 16 * Batch.ROWS;

  private final Exits exits;
  private final Node node;
  private final Object turn;
  private final Map<Dataflow.Side, Held> sides = new LinkedHashMap<>();
  private final List<Failed> failed = new ArrayList<>();

  private record Failed(Chunk chunk, Failure failure) {}

  private record Held(Operator output, Merge merge, List<Chunk> chunks) implements Operator {
    @Override
    public void begin(Timeline time) {
      output.begin(time);
    }

    @Override
    public void accept(Chunk chunk) {
      chunks.add(chunk);
    }

    @Override
    public void finish() {
      List<Supplier<@Nullable Chunk>> sources = new ArrayList<>();
      chunks.forEach(chunk -> sources.add(new ArrayDeque<>(List.of(chunk))::poll));
      chunks.clear();
      merge.run(sources);
    }
  }

  Diversions(Exits exits, Node node, Object turn) {
    this.exits = exits;
    this.node = node;
    this.turn = turn;
  }

  /** The way to a clause, which all lanes share. */
  Operator side(Dataflow.Side side) {
    return sides.computeIfAbsent(
        side,
        clause -> {
          Operator output = exits.side(clause);
          return new Held(
              output, new Merge(node, sideFields(clause), output::accept), new ArrayList<>());
        });
  }

  void fail(Chunk chunk, List<Failure> failures) {
    failures.forEach(failure -> failed.add(new Failed(chunk, failure)));
    if (failed.size() > MOST_FAILURES) {
      synchronized (turn) {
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
  }
}
