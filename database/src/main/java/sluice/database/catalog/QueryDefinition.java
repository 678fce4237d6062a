package sluice.database.catalog;

import java.util.List;
import java.util.Map;
import java.util.Set;
import sluice.engine.continuous.plan.Dataflow;
import sluice.planner.continuous.QueryOptions;
import sluice.values.stored.Stored;

/**
 * A continuous query as the catalog stores it.
 *
 * @param sql its text from {@code INSERT} on, or for a materialized view, from its query on
 * @param uses the relations that its text names, views among them
 * @param created when, in microseconds since 1970
 * @param backfills for each input, its backfill log, which holds the rows that a table had when the
 *     query was created; 0 for a stream
 */
@Stored("query")
public record QueryDefinition(
    long id,
    String sql,
    Map<String, String> options,
    Dataflow plan,
    Set<Long> uses,
    long created,
    @Stored.As("seeds") List<Long> backfills,
    boolean materialized,
    boolean paused) {

  public String name() {
    return plan.name();
  }

  /** Whether a Flink cluster runs it, and not this server. */
  public boolean onFlink() {
    return "flink".equalsIgnoreCase(options.get("engine"));
  }

  /** How many cores or task slots share its work, or 0 if its options do not say. */
  public int parallelism() {
    return QueryOptions.of(options).parallelism();
  }

  public QueryDefinition withOptions(Map<String, String> now) {
    return new QueryDefinition(id, sql, now, plan, uses, created, backfills, materialized, paused);
  }

  public QueryDefinition withPaused(boolean now) {
    return new QueryDefinition(id, sql, options, plan, uses, created, backfills, materialized, now);
  }

  public boolean dependsOn(long relation) {
    return uses.contains(relation)
        || plan.reads().contains(relation)
        || plan.writes().contains(relation);
  }

  /** The query as messages give it. */
  public String describe() {
    return (materialized ? "materialized view" : "query") + " \"" + name() + "\"";
  }
}
