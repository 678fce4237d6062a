package sluice.planner.continuous;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.StateIds;
import sluice.planner.bind.Namespace;
import sluice.planner.optimize.ExpandHoisting;
import sluice.planner.statement.Definition;
import sluice.planner.statement.SideClause;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/**
 * Turns {@code INSERT ... SELECT} with its side clauses into a {@link Dataflow}. It changes
 * nothing.
 */
public final class ContinuousPlanner {
  private ContinuousPlanner() {}

  /**
   * What planning needs besides the statement.
   *
   * @param name the query's name
   * @param ids gives an id for each relation that has to be created
   */
  public record Context(
      String name, Namespace namespace, Environment environment, LongSupplier ids) {}

  /**
   * A plan, and what must be done before it runs.
   *
   * @param created the missing target and side tables; the target comes first
   */
  public record Planned(Dataflow plan, List<Relation> created, List<String> warnings) {}

  /** Whether the statement runs once, as in Postgres, because it is unnamed and reads no stream. */
  public static boolean runsOnce(Definition.CreateQuery statement, Namespace namespace) {
    return statement.name() == null
        && Plans.relations(statement.plan()).stream()
            .noneMatch(id -> namespace.relation(id).isStream());
  }

  public static Planned plan(Definition.CreateQuery statement, Context context) {
    boolean once = runsOnce(statement, context.namespace());
    QueryOptions options = QueryOptions.of(statement.options());
    Draft draft = new Draft(context, options, once);
    Plan plan =
        WherePlacement.apply(
            new SubqueryJoins(context.namespace()).apply(draft.withValues(statement.plan())));
    Part planned = new OperatorPlanner(draft).planResult(ExpandHoisting.apply(plan));
    draft.requireOptionsUsed();
    Tables tables = new Tables(draft, statement.clauses());
    Part result = tables.timedForTarget(statement, planned);
    Dataflow.Sink target = tables.target(statement, result);
    SideClauses clauses = new SideClauses(draft, tables, result);
    statement.clauses().forEach(clauses::bind);
    Formats formats = context.environment().formats();
    Dataflow flow =
        new Dataflow(
            context.name(),
            draft.finishInputs(),
            UnreadColumns.blank(result.node().get()),
            clauses.results(),
            target,
            clauses.errors(),
            formats.zone().getId(),
            formats.dateOrder(),
            once,
            Dataflow.Split.NONE,
            List.of());
    List<String> warnings = new ArrayList<>(draft.warnings());
    return new Planned(
        StateIds.assign(Lanes.split(flow, options, context.namespace(), warnings::add)),
        tables.created(),
        warnings);
  }

  /** A {@code malformed} clause, and the table that it needs if that is missing. */
  public record Malformed(Dataflow.Side side, List<Relation> created) {
    /** The columns of a record that could not be loaded. The last is hidden. */
    public static final List<Field> FIELDS =
        List.of(
            new Field("_raw", SqlType.TEXT),
            new Field("_position", SqlType.TEXT),
            new Field("_code", SqlType.TEXT),
            new Field("_error", SqlType.TEXT),
            new Field("_bytes", SqlType.BYTEA));
  }

  /** Plans the clause of a {@code COPY} into a relation, or of the relation itself. */
  public static Malformed plan(SideClause clause, Relation loaded, Context context) {
    if (context
        .namespace()
        .nameForNew(clause.table().schema(), clause.table().name())
        .equals(loaded.name())) {
      throw new SqlException(
              SqlState.INVALID_OBJECT_DEFINITION,
              "malformed records cannot go to " + loaded.describe() + ", which is being loaded")
          .withHint("Name another table; it is created if it is missing.")
          .at(clause.table().position());
    }
    Draft draft = new Draft(context, QueryOptions.of(Map.of()), false);
    Tables tables = new Tables(draft, List.of(clause));
    return new Malformed(
        tables.side(clause, SideRow.of(Malformed.FIELDS, Set.of())), tables.created());
  }
}
