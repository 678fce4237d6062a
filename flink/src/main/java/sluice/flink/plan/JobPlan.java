package sluice.flink.plan;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.job.JobSpec;
import sluice.job.Sender;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.plan.Expr;
import sluice.values.stored.RecordJson;

/** A query's job, as each of its processes works it out from the same {@link JobSpec}. */
public record JobPlan(JobSpec spec, Fragment root) {
  /** One edge of a fragment. */
  public record Target(Fragment fragment, int edge) {
    public List<Expr> keys() {
      return fragment.edges().get(edge).keys();
    }
  }

  public static JobPlan read(byte[] json) {
    JobSpec spec = RecordJson.read(json, JobSpec.class);
    boolean idles = StreamOptions.of(spec.stream(0)).idleTimeout() != StreamOptions.OFF;
    return new JobPlan(spec, Cutter.cut(spec.plan().root(), idles));
  }

  public Fragment fragment(int number) {
    return root.all().filter(fragment -> fragment.number() == number).findAny().orElseThrow();
  }

  /** Where a fragment's rows go, unless it is the root's. */
  public Optional<Target> above(Fragment lower) {
    return root.all()
        .flatMap(
            fragment ->
                IntStream.range(0, fragment.edges().size())
                    .filter(edge -> fragment.edges().get(edge).from() == lower)
                    .mapToObj(edge -> new Target(fragment, edge)))
        .findAny();
  }

  /** How many copies of a fragment run. */
  public int shards(Fragment fragment) {
    return switch (fragment.spread()) {
      case UNSHUFFLED -> spec.parallelism();
      case BY_KEY -> spec.keyGroups();
      case SINGLE -> 1;
    };
  }

  /** The relations that a fragment may write. */
  public List<Relation> outputs(Fragment fragment) {
    return Stream.concat(
            fragment.sinks(spec.plan()).stream().map(Dataflow.Sink::relation),
            Stream.of(DeadLetters.STREAM.id()))
        .distinct()
        .map(spec::relation)
        .toList();
  }

  /** Whether a relation takes its watermark from a fragment. */
  public boolean times(Fragment fragment, long relation) {
    return fragment.sinks(spec.plan()).stream()
        .anyMatch(sink -> sink.timed() && sink.relation() == relation);
  }

  /** A shard as one of all those from which a relation takes its watermark. */
  public Sender sender(Fragment fragment, int shard, long relation) {
    List<Fragment> writers = root.all().filter(each -> times(each, relation)).toList();
    return new Sender(
        shard + writers.stream().takeWhile(each -> each != fragment).mapToInt(this::shards).sum(),
        writers.stream().mapToInt(this::shards).sum(),
        false);
  }
}
