package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.FEATURE_NOT_SUPPORTED;
import static sluice.values.error.SqlState.GROUPING_ERROR;
import static sluice.values.error.SqlState.WINDOWING_ERROR;

import java.util.Set;

/** The place where an expression stands, which decides what it may contain. */
enum Clause {
  SELECT("the select list", Allowed.values()),
  WHERE("WHERE", Allowed.SUBQUERIES),
  JOIN("JOIN conditions", Allowed.SUBQUERIES),
  FROM("functions in FROM", Allowed.SUBQUERIES, Allowed.SETS),
  GROUP_BY("GROUP BY", Allowed.SUBQUERIES, Allowed.SETS),
  HAVING("HAVING", Allowed.SUBQUERIES, Allowed.AGGREGATES),
  QUALIFY("QUALIFY", Allowed.SUBQUERIES, Allowed.AGGREGATES, Allowed.WINDOWS),
  AGGREGATE("the arguments of an aggregate", Allowed.SUBQUERIES),
  FILTER("FILTER", Allowed.SUBQUERIES),
  WINDOW("a window's arguments or definition", Allowed.SUBQUERIES, Allowed.AGGREGATES),
  LIMIT("LIMIT", Allowed.SUBQUERIES),
  VALUES("VALUES", Allowed.SUBQUERIES),
  UPDATE("UPDATE", Allowed.SUBQUERIES),
  RETURNING("RETURNING", Allowed.SUBQUERIES),
  CHECK("check constraints"),
  DEFAULT("DEFAULT expressions"),
  GENERATED("column generation expressions"),
  SIDE_OUTPUT("a side output"),
  CONSTANT("a constant");

  /** What not every place takes. */
  enum Allowed {
    SUBQUERIES,
    AGGREGATES,
    WINDOWS,
    SETS
  }

  private final String label;
  private final Set<Allowed> allowed;

  Clause(String label, Allowed... allowed) {
    this.label = label;
    this.allowed = Set.of(allowed);
  }

  boolean allows(Allowed what) {
    return allowed.contains(what);
  }

  void require(Allowed what, int position) {
    if (allows(what)) {
      return;
    }
    throw switch (what) {
      case AGGREGATES ->
          this == AGGREGATE
              ? error(GROUPING_ERROR, position, "aggregate function calls cannot be nested")
              : error(GROUPING_ERROR, position, "aggregate functions are not allowed in %s", label);
      case WINDOWS ->
          this == AGGREGATE
              ? error(
                  GROUPING_ERROR,
                  position,
                  "aggregate function calls cannot contain window function calls")
              : error(WINDOWING_ERROR, position, "window functions are not allowed in %s", label)
                  .withHint(
                      "Filter on a window function with QUALIFY, or compute it in a subquery.");
      case SETS ->
          error(
                  FEATURE_NOT_SUPPORTED,
                  position,
                  "set-returning functions are not allowed in %s",
                  label)
              .withHint("Call the function in FROM.");
      case SUBQUERIES ->
          error(FEATURE_NOT_SUPPORTED, position, "cannot use subquery in %s", label)
              .withHint("Only values of the row itself are at hand here.");
    };
  }
}
