package sluice.engine.continuous.split;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.HeldChunks;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Sequence;
import sluice.values.bytes.StateStore;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.Selection;

/** An operator whose keys are split among lanes. */
public final class SplitOperator {
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Sequence sequence;
  private final Node node;
  private final Operator next;
  private final Object monitor = new Object();
  private final Diversions diversions;
  private final Merge results;
  private final HeldChunks held;
  private final List<Lane> lanes = new ArrayList<>();
  private final List<IntFunction<Operator>> copies = new ArrayList<>();

  /** Builds one copy of the operator, and returns its inputs by their numbers. */
  public interface Factory {
    IntFunction<Operator> build(OperatorContext context, Operator next);
  }

  public SplitOperator(
      OperatorContext context, Node node, int count, Factory factory, Operator next) {
    batch = context.batch();
    ledger = context.ledger();
    sequence = context.sequence();
    this.node = node;
    this.next = next;
    Supplier<StateStore> scratch = context.scratch();
    Supplier<HeldChunks> holders = () -> new HeldChunks(scratch, 0, batch);
    held = holders.get();
    diversions = new Diversions(context.exits(), holders, node, monitor);
    results =
        new Merge(
            node,
            node.fields(),
            chunk -> {
              synchronized (monitor) {
                next.accept(chunk);
              }
            });
    while (lanes.size() < count) {
      Lane lane = new Lane(context, diversions, next, monitor);
      lanes.add(lane);
      copies.add(factory.build(lane.context, lane.output()));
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

    /** For each held chunk, the lane of each row. */
    private final List<int[]> chosen = new ArrayList<>();

    Input(List<Operator> operators, LaneChooser chooser) {
      this.operators = operators;
      this.chooser = chooser;
    }

    @Override
    public void begin(Timeline time) {
      operators.forEach(operator -> operator.begin(time));
      next.begin(lanes.get(0).outputTime());
    }

    @Override
    public void accept(Chunk chunk) {
      held.add(chunk);
      chosen.add(chooser.choose(chunk.rows(), batch.environment()));
    }

    @Override
    public void finish() {
      List<Supplier<@Nullable Chunk>> outputs = new ArrayList<>();
      lanes.forEach(lane -> lane.context.sequence().catchUp(sequence));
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
        chosen.clear();
      }
      for (Lane lane : lanes) {
        sequence.catchUp(lane.context.sequence());
        ledger.takeOver(lane.context.ledger());
      }
      diversions.finish();
      next.finish();
    }

    @Override
    public BitSet rehearse(Batch rows) {

      return operators.get(0).rehearse(rows);
    }

    private void work(int lane) {
      for (int i = 0; i < held.size(); i++) {
        int[] ofRows = chosen.get(i);
        Selection own = Selection.all(ofRows.length).filter(row -> ofRows[row] == lane);
        if (!own.isEmpty()) {
          operators.get(lane).accept(held.get(i).select(own));
        }
      }
      operators.get(lane).finish();
    }
  }
}
