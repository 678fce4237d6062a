package sluice.benchmarks;

import java.util.List;
import java.util.stream.Stream;
import sluice.benchmarks.loops.Jmh;
import sluice.benchmarks.measure.Footprint;
import sluice.benchmarks.measure.Growth;
import sluice.benchmarks.measure.HostedJobs;
import sluice.benchmarks.measure.Loading;
import sluice.benchmarks.measure.Scaling;
import sluice.benchmarks.measure.SideOutputJobs;
import sluice.benchmarks.measure.SmallWrites;
import sluice.benchmarks.measure.WindowKeys;
import sluice.benchmarks.nexmark.Nexmark;
import sluice.benchmarks.run.Measure;

/** Every measure, in the order in which they run. */
final class Measures {
  static final List<Measure> ALL =
      Stream.of(
              SideOutputJobs.measures(),
              WindowKeys.measures(),
              Nexmark.measures(),
              HostedJobs.measures(),
              Loading.measures(),
              Scaling.measures(),
              Growth.measures(),
              SmallWrites.measures(),
              Footprint.measures(),
              Jmh.measures())
          .flatMap(List::stream)
          .toList();

  private Measures() {}

  /** The measure of this name, or else those whose names start with it and a hyphen. */
  static List<Measure> named(String name) {
    List<Measure> exact = ALL.stream().filter(measure -> measure.name().equals(name)).toList();
    return exact.isEmpty()
        ? ALL.stream().filter(measure -> measure.name().startsWith(name + "-")).toList()
        : exact;
  }
}
