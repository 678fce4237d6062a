package sluice.benchmarks.run;

/**
 * One measured number, of which less is better.
 *
 * @param answer a digest of the result, on which all engines must agree, or empty if there is none
 */
public record Figure(String name, Engine engine, double value, String unit, String answer) {
  public static final String SECONDS = "s";

  public static Figure seconds(String name, Engine engine, double value, String answer) {
    return new Figure(name, engine, value, SECONDS, answer);
  }

  /** The seconds since a reading of {@link System#nanoTime}. */
  public static double since(long start) {
    return (System.nanoTime() - start) / 1e9;
  }
}
