package sluice.engine.continuous.split;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.Run;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.Selection;

/** An operator whose keys are split among lanes. */
public final class SplitOperator {
  private final Run run;
  private final Node node;
  private final Operator next;
  private final Object turn = new Object();
  private final Diversions diversions;
  private final Merge results;
  private final List<Lane> lanes = new ArrayList<>();
  private final List<IntFunction<Operator>> copies = new ArrayList<>();

  /** Builds one copy of the operator, and returns its inputs by their numbers. */
  public interface Factory {
    IntFunction<Operator> build(Run run, Operator next);
  }

  /** A chunk, and the lane of each row. */
  private record Routed(Chunk chunk, int[] lanes) {}

  public SplitOperator(Run run, Node node, int count, Factory factory, Operator next) {
    this.run = run;
    this.node = node;
    this.next = next;
    diversions = new Diversions(run, node, turn);
    results =
        new Merge(
            node,
            node.fields(),
            chunk -> {
              synchronized (turn) {
                next.accept(chunk);
              }
            });
    while (lanes.size() < count) {
      Lane lane = new Lane(run, diversions, next, turn);
      lanes.add(lane);
      copies.add(factory.build(lane.run, lane.output()));
    }
  }

  public Operator input(int index) {
    return new Input(
        copies.stream().map(copy -> copy.apply(index)).toList(),
        new LaneChooser(Splitting.keys(node, index), lanes.size()));
  }

  /** One input. It holds a batch's rows until the batch ends, and then runs the lanes. */
  private final class Input implements Operator {
    private final List<Operator> operators;
    private final LaneChooser chooser;
    private final List<Routed> held = new ArrayList<>();

    Input(List<Operator> operators, LaneChooser chooser) {
      this.operators = operators;
      this.chooser = chooser;
    }

    @Override
    public void begin(Timeline time) {
      lanes.forEach(lane -> run.lend(lane.run));
      operators.forEach(operator -> operator.begin(time));
      next.begin(lanes.get(0).outputTime());
    }

    @Override
    public void accept(Chunk chunk) {
      held.add(new Routed(chunk, chooser.choose(chunk.rows(), run.environment())));
    }

    @Override
    public void finish() {
      List<Supplier<@Nullable Chunk>> outputs = new ArrayList<>();
      lanes.forEach(lane -> run.lend(lane.run));
      try {
        for (Lane lane : lanes) {
          int number = outputs.size();
          lane.start(() -> work(number));
          outputs.add(lane::take);
        }
        results.run(outputs);
      } finally {
        lanes.forEach(Lane::abandon);
        held.clear();
      }
      lanes.forEach(lane -> run.collect(lane.run));
      diversions.finish();
      next.finish();
    }

    @Override
    public BitSet rehearse(Batch rows) {

      return operators.get(0).rehearse(rows);
    }

    private void work(int lane) {
      for (Routed routed : held) {
        Selection own = Selection.all(routed.chunk.size()).filter(row -> routed.lanes[row] == lane);
        if (!own.isEmpty()) {
          operators.get(lane).accept(routed.chunk.select(own));
        }
      }
      operators.get(lane).finish();
    }
  }
}
