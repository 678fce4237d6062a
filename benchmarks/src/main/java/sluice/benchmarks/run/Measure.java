package sluice.benchmarks.run;

import java.util.List;

/** Something to time, which can be run alone by its name. */
public record Measure(String name, Trial trial) {
  /** One run, on fresh servers. It throws if a result is wrong. */
  public interface Trial {
    List<Figure> run(Bench bench) throws Exception;
  }

  /** Fails the measure unless a value is the one expected. */
  public static void check(String what, Object expected, Object found) {
    if (!expected.toString().equals(found.toString())) {
      throw new IllegalStateException(what + ": expected " + expected + ", found " + found);
    }
  }
}
