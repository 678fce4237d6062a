package sluice.database.concurrent;

import java.time.Duration;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** The database's threads, and the clock by which it shares them out. */
public interface Threads {
  /** How many threads can work at once. */
  int cores();

  /** As {@link System#nanoTime}. */
  long nanoTime();

  /** Starts a task at once, on a thread that does nothing else meanwhile. */
  void start(Runnable task);

  /**
   * Runs a task again and again, with a pause before each run, whatever it throws.
   *
   * @return stops it, and waits for the run in hand
   */
  Runnable repeat(String name, Duration pause, Runnable task);

  /**
   * Lets go of a lock until its condition is signalled or a short time has passed. The caller
   * loops, and so can heed a cancel or a deadline.
   */
  void awaitBriefly(Lock lock, Condition condition);

  /** Marks a place in long work at which a simulation may run another thread. */
  default void yieldPoint() {}
}
