package sluice.database.session;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import sluice.database.access.Rights;
import sluice.database.write.Writes;
import sluice.planner.statement.Definition;
import sluice.planner.statement.SessionCommand;
import sluice.planner.statement.Statement;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.SqlException;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plans;
import sluice.values.rights.Privilege;

/**
 * The rights that a statement needs beyond those to read what it names, which binding checks. Both
 * are checked once for a binding, and any change of rights ends every binding. The statements that
 * plan a query, drop something or change rights check what they touch while the catalog stands
 * still.
 */
final class StatementRights {
  private static final String EXPLAIN_SHOWS = "EXPLAIN shows how a view is made";

  private StatementRights() {}

  static void require(Statement statement, Rights rights) {
    if (rights.isSuperuser()) {
      return;
    }
    if (statement instanceof Statement.Write write) {
      requireWrite(write, rights);
    } else if (statement instanceof Statement.Explain explain) {
      require(explain.statement(), rights);
      rights.requireBeneathViews(explained(explain.statement()), EXPLAIN_SHOWS);
    } else if (statement instanceof SessionCommand.CopyFrom copy) {
      rights.require(Privilege.INSERT, copy.target());
    } else if (statement instanceof SessionCommand.CopyTo copy) {
      require(copy.query(), rights);
    } else if (statement instanceof SessionCommand.Declare declare) {
      require(declare.query(), rights);
    } else if (statement instanceof SessionCommand.Subscribe subscribe) {
      rights.require(Privilege.SELECT, subscribe.relation());
    } else if (statement instanceof SessionCommand.Backup) {
      rights.requireSuperuser("take a backup");
    } else if (statement instanceof Definition definition) {
      requireDefinition(definition, rights);
    }
  }

  /** The error without its detail, if that may quote a stored row which the user may not select. */
  static SqlException censor(SqlException error, Statement statement, Rights rights) {
    return statement instanceof Statement.Update update
            && !rights.may(Privilege.SELECT, update.target())
        ? new SqlException(error.state(), error.getMessage())
        : error;
  }

  private static void requireWrite(Statement.Write write, Rights rights) {
    Relation target = write.target();
    List<Expr> overTarget =
        new ArrayList<>(write.returning().stream().map(Statement.Output::value).toList());
    if (write instanceof Statement.Update update) {
      rights.require(Privilege.UPDATE, target);
      overTarget.add(update.condition());
      update.assignments().forEach(assignment -> overTarget.add(assignment.value()));
    } else if (write instanceof Statement.Delete delete) {
      rights.require(Privilege.DELETE, target);
      overTarget.add(delete.condition());
    } else {
      rights.require(Privilege.INSERT, target);
      Statement.OnConflict conflict = ((Statement.Insert) write).onConflict();
      if (conflict != null && !conflict.assignments().isEmpty()) {
        rights.require(Privilege.UPDATE, target);
        rights.require(Privilege.SELECT, target);
      }
    }
    if (!Exprs.usedColumns(overTarget).get(0, target.columns().size()).isEmpty()) {
      rights.require(Privilege.SELECT, target);
    }
  }

  private static void requireDefinition(Definition statement, Rights rights) {
    if (statement instanceof Definition.CreateRelation create) {
      rights.requireCreate(create.relation().name());
      requireConnector(create.relation().options(), rights);
    } else if (statement instanceof Definition.CreateTableAs create) {
      rights.requireCreate(create.name());
    } else if (statement instanceof Definition.Truncate truncate) {
      truncate.relations().forEach(relation -> rights.require(Privilege.TRUNCATE, relation));
    } else if (statement instanceof Definition.AddColumn add) {
      rights.requireOwner(add.relation());
    } else if (statement instanceof Definition.AdvanceWatermark advance) {
      rights.requireOwner(advance.stream());
    } else if (statement instanceof Definition.SetOptions set) {
      rights.requireOwner(set.stream());
      requireConnector(set.stream().options(), rights);
      requireConnector(set.options(), rights);
    } else if (statement instanceof Definition.CreateFunction) {
      rights.requireSuperuser("create a function");
    } else if (statement instanceof Definition.CreateSink
        || statement instanceof Definition.AlterSink) {
      rights.requireSuperuser("create or alter a sink");
    } else if (statement instanceof Definition.CreateSchema) {
      rights.requireSuperuser("create a schema");
    }
  }

  private static void requireConnector(Map<String, String> options, Rights rights) {
    if (options.containsKey(StreamOptions.CONNECTOR)) {
      rights.requireSuperuser("create or alter a stream that has a connector");
    }
  }

  /** The relations that the plan of a statement shows, apart from the one that it writes. */
  private static Set<Long> explained(Statement statement) {
    Set<Long> shown = new HashSet<>();
    if (statement instanceof Statement.Select select) {
      shown.addAll(Plans.relations(select.plan()));
    } else if (statement instanceof Definition.CreateTableAs create) {
      shown.addAll(Plans.relations(create.plan()));
    } else if (statement instanceof Definition.CreateQuery create) {
      shown.addAll(Plans.relations(create.plan()));
    } else if (statement instanceof Statement.Write write) {
      shown.addAll(
          Plans.relations(
              write instanceof Statement.Insert insert
                  ? insert.source()
                  : Writes.candidates(write)));
      shown.remove(write.target().id());
    }
    return shown;
  }
}
