package sluice.database.run;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The steps in hand, and whether there is room for another. The {@link Scheduler}'s lock guards it.
 *
 * <p>Quick queries and slow ones each have a place for every core, so a backlog never takes the
 * thread that a small commit needs: the operating system shares the cores between the two kinds. A
 * step that runs much longer than its kind should gives up its place, since one batch can take any
 * time. Only a few such are allowed, because every step holds memory.
 */
final class RunningSteps {
  /** A query is slow if its last step took longer than this. */
  static final long QUICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private static final long SLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final int MOST_OVERDUE = 2;

  private final List<Step> steps = new ArrayList<>();
  private final int cores;

  RunningSteps(int cores) {
    this.cores = cores;
  }

  void add(Step step) {
    steps.add(step);
  }

  void remove(Step step) {
    steps.remove(step);
  }

  List<Step> all() {
    return List.copyOf(steps);
  }

  boolean hasRoom(boolean slow, long nanos) {
    int onTime = 0;
    int working = 0;
    for (Step step : steps) {
      if (step.hanging == null) {
        working++;
        if (step.slow == slow && nanos - step.startNanos < (slow ? SLOW_NANOS : QUICK_NANOS)) {
          onTime++;
        }
      }
    }
    int slowPlaces = cores + MOST_OVERDUE;
    return onTime < cores && working < (slow ? slowPlaces : 2 * slowPlaces);
  }
}
