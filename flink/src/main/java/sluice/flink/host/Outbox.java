package sluice.flink.host;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import org.apache.flink.api.common.TaskInfo;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.flink.plan.Fragment;
import sluice.flink.plan.JobPlan;
import sluice.job.Sender;
import sluice.values.bytes.ByteWriter;
import sluice.values.changelog.Timeline;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.column.Selection;
import sluice.values.compile.Programs;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;

/**
 * One task's end of a shuffle. It splits each chunk by key group, and sends each part with the
 * watermarks that its rows met. A group that gets no rows hears of the watermark at the next
 * checkpoint, before which nothing that it writes could be seen anyway.
 */
public final class Outbox {
  private final JobPlan.Target target;
  private final Consumer<byte[]> out;
  private final KeyGroups keyGroups;
  private final Program keys;
  private final KeyCodec keyCodec;
  private final Shipment.Codec codec = new Shipment.Codec();
  private final ByteWriter scratch = new ByteWriter();
  private final int groups;
  private final int ownGroup;
  private Sender sender;

  /** The watermark that all groups were last told. */
  private long announced = Timeline.NO_WATERMARK;

  public Outbox(JobPlan job, JobPlan.Target target, TaskInfo task, Consumer<byte[]> out) {
    this.target = target;
    this.out = out;
    keyGroups = new KeyGroups(job.spec().keyGroups());
    keys = Programs.compile(Expr.TRUE, target.keys());
    keyCodec = new KeyCodec(Exprs.types(target.keys()));
    boolean spreads = target.fragment().spread() == Fragment.Spread.BY_KEY;
    groups = spreads ? job.spec().keyGroups() : 1;
    int index = task.getIndexOfThisSubtask();
    int tasks = task.getNumberOfParallelSubtasks();
    ownGroup = spreads ? keyGroups.firstOf(index, tasks) : 0;
    sender =
        target.fragment().spread() == Fragment.Spread.UNSHUFFLED
            ? new Sender(0, 1, false)
            : new Sender(index, tasks, false);
  }

  /**
   * Sends the rows of the batch in hand.
   *
   * @param marks turns a watermark of the run into the task's
   */
  public void send(OperatorContext context, Chunk chunk, Timeline time, LongUnaryOperator marks) {
    Selection[] parts = split(context, chunk);
    context.ledger().transfer(chunk, -1);
    for (int group = 0; group < groups; group++) {
      if (parts[group].isEmpty()) {
        continue;
      }
      Chunk part = select(chunk, parts[group]);
      int[] positions = new int[part.size()];
      long[] met = new long[part.size() + 1];
      int events = 0;
      for (int row = 0; row < positions.length; row++) {
        if (row == 0 || part.position(row) != part.position(row - 1)) {
          met[events++] = marks.applyAsLong(time.at(part.position(row)));
        }
        positions[row] = events;
      }
      met[events] = met[events - 1];
      ship(
          group,
          context,
          chunk,
          parts[group],
          at(positions, part),
          time,
          Arrays.copyOf(met, events + 1));
    }
  }

  /** Sends a whole batch of an input, and shows every group each move of its watermark. */
  public void sendEveryMove(OperatorContext context, Chunk chunk, Timeline time) {
    Selection[] parts = split(context, chunk);
    context.ledger().transfer(chunk, -1);
    long[] marks = new long[chunk.size() + 1];
    Arrays.setAll(marks, row -> time.at(row + 1));
    for (int group = 0; group < groups; group++) {
      ship(group, context, chunk, parts[group], select(chunk, parts[group]), time, marks);
    }
  }

  /** Tells every group where the task's watermark stands, if that is news. */
  public void announce(long watermark, boolean idle) {
    if (watermark == announced && idle == sender.idle()) {
      return;
    }
    announced = watermark;
    sender = new Sender(sender.index(), sender.count(), idle);
    for (int group = 0; group < groups; group++) {
      emit(new Shipment(group, target.edge(), sender, null, false, new long[] {watermark}, null));
    }
  }

  public boolean isIdle() {
    return sender.idle();
  }

  /** A row whose key fails goes to the first group. It fails there, unless it is filtered first. */
  private Selection[] split(OperatorContext context, Chunk chunk) {
    Selection[] parts = new Selection[groups];
    if (groups == 1 || target.keys().isEmpty()) {
      Arrays.fill(parts, Selection.NONE);
      parts[ownGroup] = Selection.all(chunk.size());
      return parts;
    }
    Program.Result result = keys.run(chunk.rows(), context.batch().environment());
    int[] groupOf = new int[chunk.size()];
    for (int i = 0; i < result.passed().size(); i++) {
      keyCodec.write(result.output(), i, scratch.clear());
      groupOf[result.passed().get(i)] = keyGroups.of(scratch);
    }
    int[] sizes = new int[groups];
    for (int group : groupOf) {
      sizes[group]++;
    }
    int[][] rows = new int[groups][];
    Arrays.setAll(rows, group -> new int[sizes[group]]);
    Arrays.fill(sizes, 0);
    for (int row = 0; row < groupOf.length; row++) {
      rows[groupOf[row]][sizes[groupOf[row]]++] = row;
    }
    Arrays.setAll(parts, group -> new Selection(rows[group], sizes[group]));
    return parts;
  }

  /** Some rows, with just their own sources. */
  private static Chunk select(Chunk chunk, Selection rows) {
    Chunk part = chunk.select(rows);
    Batch sources =
        chunk.sources() == chunk.rows()
            ? part.rows()
            : chunk.sources().gather(part.sourceRows(), part.size());
    return new Chunk(
        part.rows(),
        part.positions(),
        part.retractions(),
        part.origin(),
        sources,
        Selection.all(part.size()).rows());
  }

  private static Chunk at(int[] positions, Chunk part) {
    return new Chunk(
        part.rows(),
        positions,
        part.retractions(),
        part.origin(),
        part.sources(),
        part.sourceRows());
  }

  /**
   * The receiver's watermark may be behind the sender's, so a fresh row that was not ahead of the
   * one that judged it takes that one along.
   */
  private void ship(
      int group,
      OperatorContext context,
      Chunk whole,
      Selection rows,
      Chunk part,
      Timeline time,
      long[] marks) {
    boolean fresh = context.batch().isSourceOf(whole);
    int column = fresh ? context.plan().inputs().get(whole.origin().input()).time() : -1;
    long[] judging = null;
    for (int row = 0; column >= 0 && row < part.size(); row++) {
      long met = context.batch().watermarkFor(whole, rows.get(row), time);
      if (part.sources().longs(column).get(row) <= met) {
        if (judging == null) {
          judging = new long[marks.length];
          Arrays.fill(judging, Timeline.NO_WATERMARK);
        }
        judging[part.position(row) - 1] = met;
      }
    }
    emit(new Shipment(group, target.edge(), sender, part, fresh, marks, judging));
  }

  private void emit(Shipment shipment) {
    out.accept(codec.encode(shipment, keyGroups.flinkKey(shipment.group())));
  }
}
