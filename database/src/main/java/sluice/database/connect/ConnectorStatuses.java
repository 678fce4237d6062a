package sluice.database.connect;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.Survey;
import sluice.database.run.Trouble;

/** What the running connectors know that is not stored, by the id of the stream or sink. */
public final class ConnectorStatuses {
  /** How long the news that a source has no backlog is believed, in microseconds. */
  private static final long FRESH = TimeUnit.SECONDS.toMicros(1);

  /** A job that the cluster has yet to run in all its tasks. */
  public static final Trouble STARTING =
      new Trouble("starting", "Flink must start the job, which needs a free slot for each task");

  private final Map<Long, Trouble> jobs = new ConcurrentHashMap<>();
  private final Map<Long, String> errors = new ConcurrentHashMap<>();
  private final Map<Long, Survey> surveys = new ConcurrentHashMap<>();

  /** What keeps a connector from working. */
  public @Nullable String error(long id) {
    return errors.get(id);
  }

  /** The id under which the worker that reads a job's results reports. */
  public static long readerOf(long query) {
    return -query;
  }

  /** What keeps a query on Flink from running, or its results from being stored. */
  public @Nullable Trouble jobTrouble(long query) {
    String error = errors.getOrDefault(query, errors.get(readerOf(query)));
    return error != null ? new Trouble("retrying", error) : jobs.get(query);
  }

  public void putJob(long query, @Nullable Trouble trouble) {
    jobs.compute(query, (id, before) -> trouble);
  }

  public String status(long id) {
    return errors.containsKey(id) ? "retrying" : "running";
  }

  /** Null while the other side does not answer. */
  public @Nullable Survey survey(long stream) {
    return surveys.get(stream);
  }

  /** Whether every partition of a stream's source is known to be idle. */
  public boolean isIdle(long stream, long now) {
    Survey survey = surveys.get(stream);
    return survey != null
        && now - survey.time() <= FRESH
        && survey.idle().containsAll(survey.ends().keySet());
  }

  /** Returns whether this is news. */
  public boolean fail(long id, String error) {
    surveys.remove(id);
    return !error.equals(errors.put(id, error));
  }

  /** Returns whether this is news. */
  boolean recover(long id) {
    return errors.remove(id) != null;
  }

  void put(long stream, Survey survey) {
    surveys.put(stream, survey);
  }

  public void remove(long id) {
    jobs.remove(id);
    errors.remove(id);
    surveys.remove(id);
  }
}
