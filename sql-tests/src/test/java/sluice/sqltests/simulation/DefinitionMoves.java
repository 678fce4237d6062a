package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;

/** The moves that change the catalog. */
final class DefinitionMoves {
  private static final String NO_QUERY = "42704";
  private static final List<String> VIEWS = List.of("totals", "parities");
  private static final List<String> PAUSABLE = List.of("route", "second", "pricing", "totals");

  private DefinitionMoves() {}

  static void createView(Actor actor) {
    ModelQuery view = actor.model.query(actor.pick(VIEWS));
    boolean created = actor.tries(view.definition, "42P07");
    assertEquals(!view.exists(), created);
    if (created) {
      view.run();
    }
  }

  static void dropView(Actor actor) {
    ModelQuery view = actor.model.query(actor.pick(VIEWS));
    if (actor.tries("DROP MATERIALIZED VIEW " + view.name, "42P01")) {
      assertTrue(view.exists());
      view.stop(ModelQuery.State.ABSENT, actor.model.stops(view.input, 0, false));
    }
  }

  static void pause(Actor actor) {
    stop(actor, actor.pick(PAUSABLE), "ALTER QUERY %s PAUSE", ModelQuery.State.PAUSED);
  }

  static void dropQuery(Actor actor) {
    stop(
        actor,
        actor.pick(List.of("route", "second", "pricing")),
        "DROP QUERY %s",
        ModelQuery.State.DROPPED);
  }

  static void resume(Actor actor) {
    List<ModelQuery> paused =
        actor.model.queries.stream()
            .filter(query -> query.state == ModelQuery.State.PAUSED)
            .toList();
    ModelQuery query = actor.pick(paused.isEmpty() ? actor.model.queries : paused);
    if (query.name.equals("second")) {
      actor.run("GRANT SELECT ON b TO bob");
    }
    if (actor.tries("ALTER QUERY " + query.name + " RESUME", NO_QUERY, "42501")) {
      assertTrue(query.exists());
      query.run();
    }
  }

  /** It waits for the query only for a time, so that may stop anywhere. */
  static void revoke(Actor actor) {
    ModelQuery query = actor.model.query("second");
    actor.run("REVOKE SELECT ON b FROM bob");
    if (query.exists()) {
      query.stop(ModelQuery.State.PAUSED, actor.model.stops(query.input, 0, false));
    }
  }

  /**
   * The rows must be checked, so the stream's writers are stopped for it, and must lose nothing.
   */
  static void addColumn(Actor actor) {
    actor.run(
        "ALTER STREAM kept ADD COLUMN c%d int CHECK (c%1$d > 0)".formatted(actor.random.nextInt(3)),
        "42701",
        "40001");
  }

  private static void stop(Actor actor, String name, String statement, ModelQuery.State next) {
    ModelQuery query = actor.model.query(name);
    boolean immediate = actor.random.nextBoolean();
    int epoch = query.epoch;
    int acknowledged = actor.model.sizeAtLeast(query.input);
    if (actor.tries(statement.formatted(name) + (immediate ? " IMMEDIATE" : ""), NO_QUERY)) {
      assertTrue(query.exists());
      boolean catchesUp = !immediate && query.epoch == epoch;
      query.stop(next, actor.model.stops(query.input, catchesUp ? acknowledged : 0, catchesUp));
    }
  }
}
