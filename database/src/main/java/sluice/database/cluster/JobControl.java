package sluice.database.cluster;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.connectors.kafka.ReturnTopic;
import sluice.connectors.kafka.TopicWriter;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.connect.Task;
import sluice.database.connect.Worker;
import sluice.database.run.Trouble;
import sluice.engine.plugin.Plugins;
import sluice.job.JobSpec;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Brings a query's job into line with the catalog, a step at a time: it submits, watches, stops and
 * cancels it. It starts another attempt by itself only after one that it knows to have stopped in
 * good order, since two jobs at once would write every row twice.
 */
final class JobControl implements Task {
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(2);
  private static final Duration TICK = Duration.ofMillis(50);

  private final long id;
  private final Store store;
  private final LongSupplier clock;

  private final Supplier<FlinkRest> flink;
  private final ConnectorStatuses statuses;
  private final Worker worker;
  private final AtomicLong steps = new AtomicLong();
  private volatile boolean retries;
  private volatile @Nullable QueryDefinition looked;
  private long nextLook;

  JobControl(
      long id,
      Store store,
      LongSupplier clock,
      Supplier<FlinkRest> flink,
      ConnectorStatuses statuses,
      Worker worker) {
    this.id = id;
    this.store = store;
    this.clock = clock;
    this.flink = flink;
    this.statuses = statuses;
    this.worker = worker;
  }

  /** Lets a job that has failed start again. */
  void retry() {
    retries = true;
    looked = null;
  }

  /** Whether it has found nothing to do for this very definition. */
  boolean hasSettled(QueryDefinition query) {
    return looked == query;
  }

  /** How many steps it has begun. */
  long steps() {
    return steps.get();
  }

  @Override
  public boolean step(Catalog catalog) {
    QueryDefinition query = catalog.query(id).orElse(null);
    if (query != null && query == looked && System.nanoTime() - nextLook < 0) {
      worker.pause(TICK);
      return true;
    }
    steps.incrementAndGet();
    Job job = requireNonNull(Job.read(store.latest(), id));
    if (query == null) {
      worker.await(() -> remove(job));
      return false;
    }
    Job next = advance(job, query, catalog);
    if (next != job) {
      store(next);
    } else {
      looked = query;
      nextLook = System.nanoTime() + BETWEEN_LOOKS.toNanos();
    }
    worker.reportWorking();
    return true;
  }

  @Override
  public void disconnect() {
    looked = null;
  }

  private Job advance(Job job, QueryDefinition query, Catalog catalog) {
    Job.Attempt attempt = job.attempt();
    if (attempt.phase() == Job.Phase.SUBMITTED) {
      return worker.await(() -> watch(job, query));
    }
    if (attempt.phase() == Job.Phase.FAILED && !query.paused() && !retries) {
      String failure = requireNonNull(attempt.failure());
      statuses.putJob(id, new Trouble("failed", failure));
      return job;
    }
    retries = false;
    statuses.putJob(id, ConnectorStatuses.STARTING);
    return switch (attempt.phase()) {
      case SUBMITTING -> submit(job, query, catalog);
      case FAILED -> worker.await(() -> cancel(job));
      default -> query.paused() ? job : job.next();
    };
  }

  private Job submit(Job before, QueryDefinition query, Catalog catalog) {
    if (worker.await(() -> flink.get().state(before.flinkId()) != null)) {
      return before.submitted();
    }
    if (query.paused()) {
      return before;
    }
    JobSpec spec =
        JobChecks.spec(before, query, catalog, Returned.read(store.latest(), id).checkpoint());
    Job job = before.submitting(query.options(), spec.stream(0).options());
    store(job);
    return worker.await(() -> upload(job, spec, catalog.functions().plugins()));
  }

  /** A program that refuses to start, or a function's jar that is missing, would be so again. */
  private Job upload(Job job, JobSpec spec, Plugins plugins) {
    FlinkRest rest = flink.get();
    try (ReturnTopic topic = new ReturnTopic(job.returnTopic());
        JobJar jar = new JobJar()) {
      if (!job.hasRun()) {
        topic.create(spec.messageBytes(), false);
      }
      // The job needs its topics to exist. Connecting as a sink does has the brokers create them.
      spec.topics()
          .values()
          .forEach(name -> new TopicWriter(spec.output(name), job.identity()).close());
      rest.submit(jar.pack(rest.cluster().jobJar(), spec, plugins), job.flinkId());
    } catch (IOException failure) {
      throw new SqlException(SqlState.IO_ERROR, "cannot make the job's jar: " + failure);
    } catch (SqlException failure) {
      if (failure.state() != FlinkRest.REFUSED && failure.state() != SqlState.UNDEFINED_FILE) {
        throw failure;
      }
      if (rest.state(job.flinkId()) == null) {
        return job.failed(job.returnTopic().scrub(failure.getMessage()));
      }
    }
    return job.submitted();
  }

  /** Makes sure that a job which counts as failed does not run. */
  private Job cancel(Job job) {
    flink.get().cancel(job.flinkId());
    return job.stopped(null);
  }

  private Job watch(Job job, QueryDefinition query) {
    FlinkRest rest = flink.get();
    String name = job.flinkId();
    String state = rest.state(name);
    boolean stops = query.paused() || !query.options().equals(job.attempt().options());
    if (state == null) {
      return job.failed(
          "the cluster at %s does not know job %s".formatted(rest.cluster().url(), name));
    }
    if (state.equals("FINISHED")) {
      return job.stopped(null);
    }
    if (FlinkRest.hasEnded(state) && !stops) {
      return job.failed(
          state.equals("FAILED")
              ? finalCause(job)
              : "job " + name + " was cancelled on the cluster");
    }
    if (stops) {
      // A job that cannot take a savepoint goes on from its last checkpoint.
      String savepoint = state.equals("RUNNING") ? rest.stop(name, job.folder()) : null;
      return savepoint == null ? cancel(job) : job.stopped(savepoint);
    }
    retries = false;
    statuses.putJob(id, trouble(job, state));
    return job;
  }

  /** A job that has failed counts as well again once it has completed a checkpoint. */
  private @Nullable Trouble trouble(Job job, String state) {
    FlinkRest rest = flink.get();
    FlinkRest.Incident incident = rest.lastIncident(job.flinkId());
    if (incident != null && incident.time() > rest.lastCheckpointTime(job.flinkId())) {
      return new Trouble("retrying", job.returnTopic().scrub(incident.cause()));
    }
    return state.equals("RUNNING") && rest.areAllTasksRunning(job.flinkId())
        ? null
        : ConnectorStatuses.STARTING;
  }

  /** Flink answers from a cache of a few seconds, which may not have the failure yet. */
  private String finalCause(Job job) {
    FlinkRest.Incident incident = flink.get().lastIncident(job.flinkId());
    if (incident == null) {
      throw new SqlException(SqlState.SYSTEM_ERROR, "job " + job.flinkId() + " has failed");
    }
    return job.returnTopic().scrub(incident.cause());
  }

  private boolean remove(Job job) {
    FlinkRest rest = flink.get();
    rest.cancel(job.flinkId());
    try (ReturnTopic topic = new ReturnTopic(job.returnTopic())) {
      topic.delete();
    }
    rest.dispose(job.flinkId(), job.attempt().savepoint());
    return true;
  }

  /** What it did to the cluster must not be forgotten in a crash, so this waits for the disk. */
  private void store(Job job) {
    try (Commit commit = store.begin()) {
      job.write(commit, id);
      store.awaitDurable(commit.publish(clock.getAsLong()));
    }
  }
}
