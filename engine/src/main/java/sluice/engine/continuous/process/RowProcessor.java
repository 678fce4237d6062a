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
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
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

  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Exits exits;
  private final Node.Process node;
  private final Operator next;
  private final HostedFunction hosted;
  private final FunctionRun function;
  private final List<Partitioner> partitioners;

  /** Of each input that has event time; the greatest number for the others. */
  private final long[] watermarks;

  private final boolean anyTimed;
  private Timeline time = Timeline.still(Timeline.NO_WATERMARK);

  /** The watermark for which timers have fired. */
  private long reached = Timeline.NO_WATERMARK;

  /** The last event that the function has seen in this batch. */
  private int position;

  public RowProcessor(OperatorContext context, Node.Process node, Operator next) {
    batch = context.batch();
    ledger = context.ledger();
    exits = context.exits();
    this.node = node;
    this.next = next;
    hosted = new HostedFunction(context, node, next);
    function = hosted.function;
    partitioners =
        node.arguments().stream()
            .map(argument -> new Partitioner(context, List.of(), argument.keys()))
            .toList();
    anyTimed = node.arguments().stream().anyMatch(Node.Argument::timed);
    watermarks =
        node.arguments().stream()
            .mapToLong(
                argument -> argument.timed() || !anyTimed ? Timeline.NO_WATERMARK : Long.MAX_VALUE)
            .toArray();
    context
        .deadlines()
        .addEventTime(() -> JavaValues.micros(function.firstTimer(TimeDomain.EVENT_TIME)));
    context
        .deadlines()
        .addClockTime(() -> JavaValues.micros(function.firstTimer(TimeDomain.PROCESSING_TIME)));
  }

  public Operator input(int index) {

    Partitioner partitioner = partitioners.get(index);
    return new Stage(next) {
      @Override
      protected Timeline outputTime(Timeline input) {
        return start(index, input);
      }

      @Override
      public void accept(Chunk all) {
        partitioner.run(
            all,
            keyed -> {
              for (int row = 0; row < keyed.chunk().size(); row++) {
                process(index, keyed, row);
              }
            });
      }

      @Override
      protected void drain() {
        if (batch.purpose() != CurrentBatch.Purpose.RESTORE) {
          catchUp(RowProcessor.this.time.closing());
        }
        hosted.outputs.flush();
      }

      @Override
      public BitSet rehearse(Batch rows) {
        return partitioner.rehearse(rows);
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
      ledger.hold(chunk.origin().code(), 1);
    } else {
      exits.fail(chunk, List.of(new Failure(row, error)));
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
    if (JavaValues.millis(reached) == Long.MAX_VALUE) {
      // This watermark never moves again, so a timer that is set under it cannot wait for a move.
      function.takeTimers(
          TimeDomain.EVENT_TIME, Long.MAX_VALUE, timer -> fire(timer, Long.MAX_VALUE));
    }
  }

  private void fireByClock() {
    long now = JavaValues.millis(batch.environment().now());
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
      exits.fail(
          Chunk.at(position, failed.build(), Origin.result(TIMER)), List.of(new Failure(0, error)));
    }
  }
}
