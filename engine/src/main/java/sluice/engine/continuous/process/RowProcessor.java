package sluice.engine.continuous.process;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import sluice.api.TimeDomain;
import sluice.api.runtime.FunctionRun;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Run;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.plugin.JavaValues;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.type.Field;
import sluice.values.type.SqlType;
import sluice.values.type.Timestamps;

/**
 * Calls a process function for each row of one input or two, and for each of its timers at the
 * event that makes it due.
 */
public final class RowProcessor {
  private static final List<Field> TIMER =
      List.of(
          new Field("key", SqlType.TEXT),
          new Field("timer", SqlType.TIMESTAMP),
          new Field("time_domain", SqlType.TEXT));

  private final Run run;
  private final Node.Process node;
  private final Operator next;
  private final HostedFunction hosted;
  private final FunctionRun function;

  /** Of each input that has event time; the greatest number for the others. */
  private final long[] watermarks;

  private final boolean anyTimed;
  private Timeline time = Timeline.still(Timeline.NO_WATERMARK);

  /** The watermark for which timers have fired. */
  private long reached = Timeline.NO_WATERMARK;

  /** The last event that the function has seen in this batch. */
  private int position;

  public RowProcessor(Run run, Node.Process node, Operator next) {
    this.run = run;
    this.node = node;
    this.next = next;
    hosted = new HostedFunction(run, node, next);
    function = hosted.function;
    anyTimed = node.arguments().stream().anyMatch(Node.Argument::timed);
    watermarks =
        node.arguments().stream()
            .mapToLong(
                argument -> argument.timed() || !anyTimed ? Timeline.NO_WATERMARK : Long.MAX_VALUE)
            .toArray();
    run.waitsFor(() -> JavaValues.micros(function.firstTimer(TimeDomain.EVENT_TIME)));
    run.waitsForClock(() -> JavaValues.micros(function.firstTimer(TimeDomain.PROCESSING_TIME)));
  }

  public Operator input(int index) {
    Node.Argument argument = node.arguments().get(index);
    Partitioner partitioner = new Partitioner(List.of(), argument.keys());
    return new Stage(run, next) {
      @Override
      protected Timeline outputTime(Timeline input) {
        return start(index, input);
      }

      @Override
      public void accept(Chunk all) {
        Partitioner.Keyed keyed = partitioner.apply(run, all);
        for (int row = 0; row < keyed.chunk().size(); row++) {
          process(index, keyed, row);
        }
      }

      @Override
      protected void drain() {
        if (!run.isResuming()) {
          catchUp(RowProcessor.this.time.closing());
        }
        hosted.outputs.flush();
      }

      @Override
      public BitSet rehearse(Batch rows) {
        return partitioner.rehearse(run, rows);
      }
    };
  }

  /** An input without event time does not hold the other's watermark back. */
  private Timeline start(int index, Timeline input) {
    boolean counts = node.arguments().get(index).timed() || !anyTimed;
    watermarks[index] = counts ? input.closing() : Long.MAX_VALUE;
    long least = Arrays.stream(watermarks).min().orElseThrow();
    time = counts ? input.atMost(least) : Timeline.still(least);
    reached = Math.max(reached, time.opening());
    position = 0;
    return time;
  }

  private void process(int input, Partitioner.Keyed keyed, int row) {
    Chunk chunk = keyed.chunk();
    catchUp(time.at(chunk.position(row)));
    position = chunk.position(row);
    int column = node.arguments().get(input).time();
    Long timestamp =
        column < 0 || chunk.rows().column(column).isNull(row)
            ? null
            : JavaValues.millis(chunk.rows().longs(column).get(row));
    SqlException error =
        hosted.attempt(
            position,
            () ->
                function.processElement(
                    input,
                    hosted.values.get(input).read(chunk.rows(), row),
                    hosted.keys.get(input).read(keyed.values(), row),
                    timestamp));
    if (error == null) {
      run.ledger().hold(chunk.origin().code(), 1);
    } else {
      run.fail(chunk, List.of(new Failure(row, error)));
    }
  }

  /**
   * Fires what is due by the clock, and then at each event that moves the watermark on its way to a
   * time.
   */
  private void catchUp(long watermark) {
    fireByClock();
    while (reached < watermark
        && function.noTimerBefore(TimeDomain.EVENT_TIME) <= JavaValues.millis(watermark)) {
      int event =
          time.reaching(
              Math.min(
                  watermark,
                  Math.max(
                      reached + 1,
                      JavaValues.micros(function.noTimerBefore(TimeDomain.EVENT_TIME)))));
      long before = JavaValues.millis(reached);
      position = Math.max(position, event);
      reached = time.at(event + 1);
      long now = JavaValues.millis(reached);
      // How many of its moves an inherited watermark shows depends on the batches, so a timer sees
      // only what is certain.
      function.takeTimers(
          TimeDomain.EVENT_TIME,
          now,
          timer ->
              fire(
                  timer,
                  node.everyMove() || now == Long.MAX_VALUE
                      ? now
                      : Math.max(before, timer.time())));
      fireByClock();
    }
    reached = Math.max(reached, watermark);
    function.setWatermark(JavaValues.millis(reached));
  }

  private void fireByClock() {
    long now = JavaValues.millis(run.environment().now());
    if (function.noTimerBefore(TimeDomain.PROCESSING_TIME) <= now) {
      function.takeTimers(
          TimeDomain.PROCESSING_TIME, now, timer -> fire(timer, JavaValues.millis(reached)));
    }
  }

  private void fire(FunctionRun.Timer timer, long watermark) {
    function.setWatermark(watermark);
    SqlException error = hosted.attempt(position, () -> function.processTimer(timer));
    if (error != null) {
      BatchBuilder failed = new BatchBuilder(Field.types(TIMER));
      long at = JavaValues.micros(timer.time());
      failed.addRow(
          Objects.toString(timer.key(), null),
          Timestamps.isTimestamp(at) ? at : null,
          timer.domain().name());
      run.fail(
          Chunk.at(position, failed.build(), Origin.result(TIMER)), List.of(new Failure(0, error)));
    }
  }
}
