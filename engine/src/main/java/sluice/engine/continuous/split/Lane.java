package sluice.engine.continuous.split;

import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.Selection;
import sluice.values.expression.Failure;
import sluice.values.parallel.OrderedTasks;

/**
 * One copy of an operator, and what it has made. It works on a thread of its own, and waits while a
 * few chunks of its output have not been taken, so a large firing needs little memory.
 */
final class Lane implements Exits {
  private static final int WAITING_CHUNKS = 4;
  private static final Executor THREADS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(null, task, "sluice-lane", OrderedTasks.STACK_BYTES);
            thread.setDaemon(true);
            return thread;
          });

  final OperatorContext context;

  private final Diversions diversions;
  private final Operator next;
  private final Object monitor;
  private final Queue<Made> made = new ConcurrentLinkedQueue<>();
  private final Semaphore room = new Semaphore(WAITING_CHUNKS);
  private final Semaphore ready = new Semaphore(0);
  private Timeline outputTime = Timeline.still(Timeline.NO_WATERMARK);
  private boolean working;

  private sealed interface Made {}

  private record Result(Chunk rows) implements Made {}

  private record Diverted(Runnable record) implements Made {}

  private record End(@Nullable Throwable failure) implements Made {}

  /**
   * @param monitor guards the next operator and the step's commit
   */
  Lane(OperatorContext parent, Diversions diversions, Operator next, Object monitor) {
    this.diversions = diversions;
    this.next = next;
    this.monitor = monitor;
    context = parent.forLane(this, store -> new GuardedStore(store, monitor));
  }

  /** What the lane's operator takes for the next one. */
  Operator output() {
    return new Operator() {
      @Override
      public void begin(Timeline time) {
        outputTime = time;
      }

      @Override
      public void accept(Chunk chunk) {
        if (chunk.size() > 0) {
          hand(new Result(chunk));
        }
      }

      @Override
      public void finish() {}

      @Override
      public BitSet rehearse(Batch rows) {
        synchronized (monitor) {
          return next.rehearse(rows);
        }
      }
    };
  }

  /** The watermark of the output, in the batch that has begun. */
  Timeline outputTime() {
    return outputTime;
  }

  void start(Runnable work) {
    THREADS.execute(
        () -> {
          try {
            work.run();
            hand(new End(null));
          } catch (RuntimeException | Error failure) {
            hand(new End(failure));
          }
        });
    working = true;
  }

  /** Waits for the next chunk of results. It is null once the work has ended. */
  @Nullable Chunk take() {
    while (working) {
      Made thing = await();
      if (thing instanceof Result result) {
        return result.rows;
      } else if (thing instanceof Diverted diverted) {
        diverted.record.run();
      } else {
        working = false;
        Throwable failure = ((End) thing).failure;
        if (failure instanceof Error error) {
          throw error;
        } else if (failure != null) {
          throw (RuntimeException) failure;
        }
      }
    }
    return null;
  }

  /** Lets the work run out, and drops what it makes. */
  void abandon() {
    while (working) {
      working = !(await() instanceof End);
    }
  }

  @Override
  public Selection fail(Chunk chunk, List<Failure> failures) {
    if (!failures.isEmpty()) {
      hand(new Diverted(() -> diversions.fail(chunk, failures)));
    }
    return Failure.rows(failures);
  }

  @Override
  public Operator side(Dataflow.Side side) {
    Operator shared = diversions.side(side);
    return new Operator() {
      @Override
      public void begin(Timeline time) {
        shared.begin(time);
      }

      @Override
      public void accept(Chunk chunk) {
        if (chunk.size() > 0) {
          hand(new Diverted(() -> shared.accept(chunk)));
        }
      }

      @Override
      public void finish() {}
    };
  }

  private void hand(Made thing) {
    room.acquireUninterruptibly();
    made.add(thing);
    ready.release();
  }

  /** A lane uses the step's commit, so no interrupt ends the wait for it. */
  private Made await() {
    ready.acquireUninterruptibly();
    room.release();
    return made.remove();
  }
}
