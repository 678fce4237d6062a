package sluice.database.cluster;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.connectors.kafka.ReturnTopic;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.connect.Worker;
import sluice.database.request.Request;
import sluice.database.run.RemoteSteps;
import sluice.database.transaction.Transactions;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.Ledger;
import sluice.planner.continuous.FlinkOptions;
import sluice.storage.Commit;
import sluice.storage.RecordKind;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The queries that run on Flink, as statements see them. It keeps two workers running for each. */
public final class Jobs implements AutoCloseable {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /** How long a transaction that a dead task has left open may hold up a {@code PAUSE}. */
  private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Store store;
  private final CatalogStore catalogs;
  private final Transactions transactions;
  private final RemoteSteps remoteSteps;
  private final LongSupplier clock;

  private final ConnectorStatuses statuses;
  private final @Nullable FlinkRest flink;
  private final Map<Long, Crew> crews = new ConcurrentHashMap<>();
  private volatile Catalog catalog;

  private record Crew(JobControl control, ReadBack readBack, List<Worker> workers) {}

  public Jobs(
      Store store,
      CatalogStore catalogs,
      Transactions transactions,
      RemoteSteps remoteSteps,
      LongSupplier clock,
      ConnectorStatuses statuses,
      @Nullable FlinkCluster cluster) {
    this.store = store;
    this.catalogs = catalogs;
    this.transactions = transactions;
    this.remoteSteps = remoteSteps;
    this.clock = clock;
    this.statuses = statuses;
    flink = cluster == null ? null : new FlinkRest(cluster);
    catalog = catalogs.current();
    catalogs.listen(this::install);
    store.latest().records(RecordKind.JOB).keySet().forEach(id -> ensure(id, "a dropped query"));
  }

  /**
   * Refuses a query that cannot run on the cluster, and otherwise returns the job that it would
   * have.
   */
  public Job design(Dataflow plan, Map<String, String> options, Request request) {
    FlinkOptions parsed = FlinkOptions.of(options);
    if (!parsed.topics().isEmpty()) {
      request.rights(catalog).requireSuperuser("send a query's rows to a topic");
    }
    JobChecks.requireRunnable(plan, catalog, parsed);
    Job job = JobChecks.design(plan, options, catalog, flink(), store.latest());
    int free = flink().freeSlots();
    if (free < parsed.parallelism()) {
      request.warn(
          "the query needs %d task slots, and the cluster has %d free"
              .formatted(parsed.parallelism(), free));
    }
    return job;
  }

  /** Adds a job to the commit that creates its query. */
  public void register(Job job, long query, Dataflow plan, Commit commit) {
    int inputs = plan.inputs().size();
    job.write(commit, query);
    ReadBack.progress(inputs, input -> Timeline.NO_WATERMARK, new Ledger(inputs))
        .write(commit, query);
  }

  /** Refuses options that a query's job cannot be given. */
  public void checkChange(QueryDefinition changed) {
    JobChecks.requireRoom(
        FlinkOptions.of(changed.options()).parallelism(),
        requireNonNull(Job.read(store.latest(), changed.id())).keyGroups());
  }

  /** A job knows its relations as they were when it was submitted. */
  public static void requireUnused(Relation relation, Catalog catalog) {
    for (QueryDefinition query : catalog.queries()) {
      if (query.onFlink() && !query.paused() && query.dependsOn(relation.id())) {
        throw new SqlException(
                SqlState.OBJECT_IN_USE,
                "cannot alter " + relation.describe() + " while a query on Flink uses it")
            .withHint("PAUSE the queries that do, and RESUME them afterwards.");
      }
    }
  }

  /** Lets a job that has failed start again from its last checkpoint. */
  public void retry(long query) {
    Optional.ofNullable(crews.get(query)).ifPresent(crew -> crew.control.retry());
  }

  /**
   * Waits until the cluster has followed a change of the catalog, and a job that has stopped has
   * all its results stored. If it cannot now, that is a warning, and the workers keep trying. The
   * caller must not be changing the catalog.
   */
  public void await(QueryDefinition query, Request request) {
    long id = query.id();
    Crew crew = crews.get(id);
    long first = crew == null ? 0 : crew.control.steps();
    while (crew != null && !hasFollowed(id, crew.control)) {
      String error = statuses.error(id);
      // The second step from now starts only when one has ended that saw the change.
      if (crew.control.steps() >= first + 2 && (error != null || hasFailed(id))) {
        request.warn(
            error == null
                ? "the job of " + query.describe() + " has failed; sluice.queries says why"
                : error + "; the server keeps trying for " + query.describe());
        return;
      }
      pause(request);
    }
    Job job = Job.read(store.latest(), id);
    if (crew != null && job != null && job.attempt().phase() == Job.Phase.STOPPED) {
      drain(job, crew.readBack, request);
    }
  }

  @Override
  public void close() {
    Worker.stopAll(crews.values().stream().flatMap(crew -> crew.workers.stream()).toList());
  }

  private boolean hasFollowed(long id, JobControl control) {
    Job job = Job.read(store.latest(), id);
    QueryDefinition query = catalog.query(id).orElse(null);
    if (job == null || query == null) {
      return job == null;
    }
    Job.Phase phase = job.attempt().phase();
    return query.paused()
        ? phase == Job.Phase.STOPPED || phase == Job.Phase.SUBMITTING && control.hasSettled(query)
        : phase == Job.Phase.SUBMITTED && job.attempt().options().equals(query.options());
  }

  private boolean hasFailed(long id) {
    Job job = Job.read(store.latest(), id);
    return job != null && job.attempt().phase() == Job.Phase.FAILED;
  }

  private void drain(Job job, ReadBack readBack, Request request) {
    long end;
    try (ReturnTopic topic = new ReturnTopic(job.returnTopic())) {
      end = topic.end();
    } catch (SqlException failure) {
      request.warn("the last results may be stored later: " + failure.getMessage());
      return;
    }
    long passed = readBack.passed();
    for (long moved = System.nanoTime(); passed < end; pause(request)) {
      if (readBack.passed() > passed) {
        passed = readBack.passed();
        moved = System.nanoTime();
      } else if (System.nanoTime() - moved > STALL_NANOS) {
        request.warn(
            "the last results may be stored later: their topic holds a transaction that has not ended");
        return;
      }
    }
  }

  private static void pause(Request request) {
    request.environment().checkCancelled();
    LockSupport.parkNanos(POLL_NANOS);
  }

  private FlinkRest flink() {
    if (flink == null) {
      throw new SqlException(
              SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE, "the server has no Flink cluster")
          .withHint("Start it with --flink and the cluster's REST address.");
    }
    return flink;
  }

  private void install(Catalog next) {
    catalog = next;
    next.queries().stream()
        .filter(QueryDefinition::onFlink)
        .forEach(query -> ensure(query.id(), query.describe()));
  }

  private void ensure(long id, String subject) {
    if (crews.containsKey(id)) {
      return;
    }
    statuses.putJob(id, ConnectorStatuses.STARTING);
    Worker steering = new Worker(id, "the job of " + subject, statuses);
    Worker reading =
        new Worker(ConnectorStatuses.readerOf(id), "reading the results of " + subject, statuses);
    Crew crew =
        new Crew(
            new JobControl(id, store, clock, this::flink, statuses, steering),
            new ReadBack(id, store, catalogs, transactions, remoteSteps, clock, reading),
            List.of(steering, reading));
    crews.put(id, crew);
    reading.start(crew.readBack, () -> catalog, () -> {});
    steering.start(crew.control, () -> catalog, () -> forget(id, reading));
  }

  private void forget(long id, Worker reading) {
    Worker.stopAll(List.of(reading));
    try (Commit commit = store.begin()) {
      commit.delete(RecordKind.JOB, id);
      commit.delete(RecordKind.RETURNED, id);
      commit.apply();
    }
    statuses.remove(id);
    statuses.remove(ConnectorStatuses.readerOf(id));
    crews.remove(id);
  }
}
