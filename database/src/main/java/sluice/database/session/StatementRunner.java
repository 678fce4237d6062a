package sluice.database.session;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import sluice.database.read.BackupRows;
import sluice.database.read.Subscription;
import sluice.database.request.Outcome;
import sluice.planner.bind.Assignments;
import sluice.planner.bind.Bound;
import sluice.planner.statement.SessionCommand;
import sluice.planner.statement.Statement;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.plan.Expr;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** Starts statements: a session command here, and any other in the database. */
final class StatementRunner {
  private final SessionContext context;
  private final TransactionBlock block;
  private final SettingCommands settings;
  private final WriteRules writeRules;
  private final TemplateCache templates = new TemplateCache();
  private final PreparedStatements prepared = new PreparedStatements();

  StatementRunner(SessionContext context) {
    this.context = context;
    block = context.block();
    settings = new SettingCommands(context.settings());
    writeRules = new WriteRules(context);
  }

  TemplateCache templates() {
    return templates;
  }

  PreparedStatements prepared() {
    return prepared;
  }

  void prepare(String name, String sql, List<SqlType> declaredTypes) {
    List<Template> statements = templates.parse(sql, declaredTypes);
    if (statements.size() > 1) {
      throw new SqlException(
          SqlState.SYNTAX_ERROR, "cannot insert multiple commands into a prepared statement");
    }
    if (statements.isEmpty()) {
      prepared.add(name, new Prepared(null, null, null));
    } else {
      Bound bound = statements.get(0).bind(context);
      prepared.add(name, new Prepared(statements.get(0), bound, describe(bound.statement())));
    }
  }

  /** The columns of a statement's result, or null if it returns no rows. */
  @Nullable List<Field> describe(Statement statement) {
    if (statement instanceof SessionCommand.ShowSetting show) {
      return SettingCommands.fields(show);
    } else if (statement instanceof SessionCommand.Subscribe subscribe) {
      return Subscription.fields(subscribe);
    } else if (statement instanceof SessionCommand.Backup) {
      return BackupRows.FIELDS;
    } else if (statement instanceof SessionCommand.Fetch fetch) {
      Portal cursor = fetch.move() ? null : context.portals().find(fetch.cursor());
      return cursor == null ? null : cursor.fields();
    } else if (statement instanceof SessionCommand.Execute execute) {
      Prepared target = prepared.find(execute.name());
      return target == null ? null : target.fields();
    }
    return statement instanceof SessionCommand ? null : context.database().describe(statement);
  }

  /**
   * Fails if the statement cannot be bound now. It costs nothing while the catalog is unchanged.
   */
  void recheck(Prepared statement) {
    statement.statement(context, this::describe);
  }

  Result start(Statement statement, List<@Nullable Object> parameters) {
    writeRules.admit(statement);
    if (statement instanceof SessionCommand command) {
      return startCommand(command, parameters);
    }
    Outcome outcome;
    try {
      outcome = context.database().execute(statement, context.request(parameters));
    } catch (SqlException error) {
      throw StatementRights.censor(error, statement, context.scope().rights());
    }
    String tag = outcome.tag();
    if (outcome.rows() == null) {
      return Result.done(requireNonNull(tag));
    }
    Cursor rows = Cursor.over(requireNonNull(outcome.fields()), outcome.rows());
    return tag == null ? Result.selected(rows) : Result.rows(rows, count -> tag);
  }

  private Result startCommand(SessionCommand command, List<@Nullable Object> parameters) {
    if (command instanceof SessionCommand.ShowSetting show) {
      return settings.show(show);
    } else if (command instanceof SessionCommand.Execute execute) {
      return execute(execute, parameters);
    } else if (command instanceof SessionCommand.Fetch fetch) {
      return fetch(fetch);
    } else if (command instanceof SessionCommand.Subscribe subscribe) {
      return Result.selected(
          Cursor.over(context.database().subscribe(subscribe, context.request(parameters))));
    } else if (command instanceof SessionCommand.Backup) {
      return Result.rows(
          Cursor.over(BackupRows.FIELDS, context.database().backup(context.request(parameters))),
          count -> "BACKUP");
    } else if (command instanceof SessionCommand.CopyFrom copy) {
      return Result.done("COPY " + CopyIn.run(copy, context));
    } else if (command instanceof SessionCommand.CopyTo copy) {
      return Result.done("COPY " + copyOut(copy, parameters));
    } else if (command instanceof SessionCommand.Declare declare) {
      declare(declare, parameters);
      return Result.done("DECLARE CURSOR");
    }
    String tag = controlTransaction(command);
    return Result.done(tag == null ? changeSession(command) : tag);
  }

  /** Returns the command's tag, or null if it is not about the transaction. */
  private @Nullable String controlTransaction(SessionCommand command) {
    if (command instanceof SessionCommand.Begin begin) {
      settings.setTransaction(false, begin.isolation(), begin.readOnly());
      block.begin();
      return begin.tag();
    } else if (command instanceof SessionCommand.Commit) {
      return block.end(true) ? "COMMIT" : "ROLLBACK";
    } else if (command instanceof SessionCommand.Rollback rollback) {
      if (rollback.savepoint() == null) {
        block.end(false);
      } else {
        block.rollbackTo(rollback.savepoint());
      }
      return "ROLLBACK";
    } else if (command instanceof SessionCommand.Savepoint savepoint) {
      block.savepoint(savepoint.name());
      return "SAVEPOINT";
    } else if (command instanceof SessionCommand.Release release) {
      block.release(release.savepoint());
      return "RELEASE";
    } else if (command instanceof SessionCommand.SetTransaction set) {
      if (!set.session()) {
        block.warnOutsideBlock("SET TRANSACTION");
      }
      settings.setTransaction(set.session(), set.isolation(), set.readOnly());
      return "SET";
    }
    return null;
  }

  private String changeSession(SessionCommand command) {
    if (command instanceof SessionCommand.SetSetting set) {
      if (set.local()) {
        block.warnOutsideBlock("SET LOCAL");
      }
      settings.set(set);
      return "SET";
    } else if (command instanceof SessionCommand.ResetSetting reset) {
      settings.reset(reset);
      return "RESET";
    } else if (command instanceof SessionCommand.Prepare prepare) {
      prepare(prepare.name(), prepare.sql(), prepare.parameterTypes());
      return "PREPARE";
    } else if (command instanceof SessionCommand.Deallocate deallocate) {
      return deallocate(deallocate.name());
    } else if (command instanceof SessionCommand.Close close) {
      return close(close.cursor());
    }
    return discard(((SessionCommand.Discard) command).what());
  }

  private Result execute(SessionCommand.Execute command, List<@Nullable Object> parameters) {
    Prepared target = prepared.get(command.name());
    List<SqlType> types = target.parameterTypes();
    if (types.size() != command.arguments().size()) {
      throw new SqlException(
              SqlState.SYNTAX_ERROR,
              "wrong number of parameters for prepared statement \"" + command.name() + "\"")
          .withDetail(
              "Expected "
                  + types.size()
                  + " parameters but got "
                  + command.arguments().size()
                  + ".");
    }
    Environment environment = context.environment(parameters);
    List<@Nullable Object> values = new ArrayList<>();
    for (int slot = 0; slot < types.size(); slot++) {
      Expr argument =
          Assignments.cast(
              command.arguments().get(slot),
              new Field("$" + (slot + 1), types.get(slot)),
              environment.formats());
      values.add(Programs.evaluate(argument, environment));
    }
    Statement statement = target.statement(context, this::describe);
    return statement == null ? Result.done("EXECUTE") : start(statement, values);
  }

  private void declare(SessionCommand.Declare command, List<@Nullable Object> parameters) {
    if (!command.withHold()) {
      block.requireBlock("DECLARE CURSOR");
    }
    Portal cursor =
        new Portal(
            command.query(),
            parameters,
            describe(command.query()),
            List.of(command.binary()),
            command.withHold());
    context.portals().add(command.name(), cursor);
    cursor.start(this);
  }

  private Result fetch(SessionCommand.Fetch command) {
    Portal portal = context.portals().get("cursor", command.cursor());
    Cursor source =
        portal.fields() == null || portal.statement() instanceof SessionCommand.Fetch
            ? null
            : portal.start(this).rows();
    if (source == null) {
      throw new SqlException(
          SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE,
          "portal \"" + command.cursor() + "\" has no rows to fetch");
    }
    Cursor rows = Fetch.from(source, command, context.scope().formats());
    if (command.move()) {
      return Result.done(
          "MOVE " + rows.drain(Cursor.ALL, skipped -> {}, () -> {}, context.cancellation()));
    }
    return Result.rows(rows, count -> "FETCH " + count);
  }

  private long copyOut(SessionCommand.CopyTo command, List<@Nullable Object> parameters) {
    try (Cursor rows = start(command.query(), parameters).rows()) {
      if (rows == null) {
        throw new SqlException(
            SqlState.FEATURE_NOT_SUPPORTED, "COPY query must have a RETURNING clause");
      }
      return CopyOut.run(rows, command.options(), context);
    }
  }

  private String deallocate(@Nullable String name) {
    if (name == null) {
      prepared.removeNamed();
      return "DEALLOCATE ALL";
    }
    prepared.get(name);
    prepared.remove(name);
    return "DEALLOCATE";
  }

  private String close(@Nullable String name) {
    if (name == null) {
      context.portals().closeAll();
      return "CLOSE CURSOR ALL";
    }
    context.portals().get("cursor", name);
    context.portals().close(name);
    return "CLOSE CURSOR";
  }

  /**
   * Only {@code ALL} has work to do: no plan is ever stale, and a session has no sequences or
   * temporary tables.
   */
  private String discard(String what) {
    if (what.equals("all")) {
      if (block.status() != TransactionStatus.IDLE) {
        throw new SqlException(
            SqlState.ACTIVE_SQL_TRANSACTION, "DISCARD ALL cannot run inside a transaction block");
      }
      context.portals().closeAll();
      prepared.removeNamed();
      context.settings().resetAll();
    }
    return "DISCARD " + (what.equals("temporary") ? "TEMP" : what.toUpperCase(Locale.ROOT));
  }
}
