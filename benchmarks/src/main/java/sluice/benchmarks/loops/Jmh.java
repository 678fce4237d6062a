package sluice.benchmarks.loops;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.Measure;

/**
 * A measure for each benchmark of {@link InnerLoops}: {@code decodeCsv} is {@code loop-decode-csv}.
 */
public final class Jmh {
  private Jmh() {}

  public static List<Measure> measures() {
    return Stream.of(InnerLoops.class.getMethods())
        .filter(method -> method.isAnnotationPresent(Benchmark.class))
        .map(Method::getName)
        .sorted()
        .map(Jmh::measure)
        .toList();
  }

  private static Measure measure(String method) {
    String name = "loop-" + method.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
    return new Measure(
        name,
        bench -> {
          TimeValue iteration = TimeValue.milliseconds(bench.scaled(1000));
          Options options =
              new OptionsBuilder()
                  .include(Pattern.quote(InnerLoops.class.getName() + "." + method) + "$")
                  .mode(Mode.AverageTime)
                  .timeUnit(TimeUnit.NANOSECONDS)
                  .warmupIterations(5)
                  .warmupTime(iteration)
                  .measurementIterations(5)
                  .measurementTime(iteration)
                  .forks(1)
                  .jvmArgs("-XX:+UseParallelGC")
                  .shouldFailOnError(true)
                  .verbosity(VerboseMode.SILENT)
                  .build();
          return List.of(
              new Figure(
                  name,
                  Engine.SLUICE,
                  new Runner(options).runSingle().getPrimaryResult().getScore(),
                  "ns a row",
                  ""));
        });
  }
}
