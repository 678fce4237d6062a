package sluice.database.session;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.database.Database;
import sluice.planner.bind.Bound;
import sluice.planner.statement.SessionCommand;
import sluice.planner.statement.Statement;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** One client's use of the database, in the steps of Postgres's protocol but free of its bytes. */
public final class Session implements AutoCloseable {
  /** How the execution of a portal ended. */
  public enum Ending {
    COMPLETED,
    /** It stopped at the number of rows asked for, and may have more. */
    SUSPENDED,
    /** There was no statement. */
    EMPTY
  }

  private final SessionContext context;
  private final TransactionBlock block;
  private final StatementRunner runner;

  /**
   * Throws if a start-up setting is not valid.
   *
   * @param clock gives {@code now()}
   */
  public Session(
      Database database,
      Clock clock,
      Identity identity,
      Map<String, String> startUp,
      Client client,
      Cancellation cancellation) {
    context =
        new SessionContext(
            database,
            clock,
            identity,
            new Settings(identity.user(), startUp),
            client,
            cancellation);
    block = context.block();
    runner = new StatementRunner(context);
  }

  public Settings settings() {
    return context.settings();
  }

  public TransactionStatus status() {
    return block.status();
  }

  /** How text is read and written now. */
  public Formats formats() {
    return context.scope().formats();
  }

  /** Runs a string of statements, each of which commits by itself outside a block. */
  public Ending query(String sql) {
    runner.prepared().remove("");
    context.portals().close("");
    List<Template> templates = runner.templates().parse(sql, List.of());
    for (Template template : templates) {
      startStatement();
      Bound bound = template.bind(context);
      if (!bound.parameterTypes().isEmpty()) {
        throw new SqlException(
            SqlState.UNDEFINED_PARAMETER,
            "there is no parameter $" + bound.parameterTypes().size());
      }
      String tag = run(bound.statement());
      // The tag acknowledges the write, so the commit comes first.
      block.commitIfImplicit();
      context.client().complete(tag);
    }
    if (!templates.isEmpty()) {
      return Ending.COMPLETED;
    }
    // Portals may have run since the last Sync, and the client is about to hear that all is idle.
    sync();
    return Ending.EMPTY;
  }

  /** Prepares one statement. The declared types may be too few, or {@code unknown}. */
  public void prepare(String name, String sql, List<SqlType> declaredTypes) {
    if (name.isEmpty()) {
      runner.prepared().remove(name);
    }
    runner.prepare(name, sql, declaredTypes);
  }

  /** How a prepared statement's rows are described, or null if it has none. */
  public @Nullable RowFormat describe(Prepared statement) {
    return describe(statement.fields(), List.of());
  }

  public Prepared prepared(String name) {
    return runner.prepared().get(name);
  }

  /**
   * Makes a portal; {@code binary} is as in {@link RowFormat}. A query takes its snapshot here, and
   * any other statement when it is executed.
   */
  public void bind(
      String portal, Prepared prepared, List<@Nullable Object> parameters, List<Boolean> binary) {
    block.start();
    Statement statement = prepared.statement(context, runner::describe);
    List<Field> fields =
        statement != null && Prepared.dependsOnSession(statement)
            ? runner.describe(statement)
            : prepared.fields();
    if (fields != null && binary.size() > 1 && binary.size() != fields.size()) {
      throw new SqlException(
          SqlState.PROTOCOL_VIOLATION,
          "bind message has "
              + binary.size()
              + " result formats but query has "
              + fields.size()
              + " columns");
    }
    Portal made = new Portal(statement, parameters, fields, binary, false);
    context.portals().add(portal, made);
    if (statement instanceof Statement.Select) {
      startStatement();
      made.start(runner);
    }
    made.recheckAtNextStart(prepared);
  }

  /** How a portal's rows are sent, or null if it has none. */
  public @Nullable RowFormat describePortal(String name) {
    Portal portal = context.portals().get("portal", name);
    return describe(portal.fields(), portal.binary());
  }

  /** Runs a portal, or goes on with it, for at most {@code maxRows} rows; 0 is no limit. */
  public Ending execute(String name, int maxRows) {
    Portal portal = context.portals().get("portal", name);
    Statement statement = portal.statement();
    if (statement == null) {
      return Ending.EMPTY;
    }
    if (!(statement instanceof SessionCommand.Commit
        || statement instanceof SessionCommand.Rollback)) {
      block.checkNotFailed();
    }
    startStatement();
    Result result = portal.start(runner);
    Cursor rows = result.rows();
    long count =
        rows == null
            ? 0
            : send(
                rows,
                new RowFormat(rows.fields(), portal.binary(), formats()),
                maxRows > 0 ? maxRows : Cursor.ALL);
    if (rows != null && !rows.hasEnded()) {
      return Ending.SUSPENDED;
    }
    context.client().complete(result.tag().apply(count));
    return Ending.COMPLETED;
  }

  public void closePrepared(String name) {
    runner.prepared().remove(name);
  }

  public void closePortal(String name) {
    context.portals().close(name);
  }

  /** Commits what has run since the last call, unless it is in a block. */
  public void sync() {
    context.cancellation().startTimer(settings().statementTimeoutMillis());
    block.commitIfImplicit();
  }

  /** Must follow every exception: undoes an implicit transaction, or fails a block. */
  public void fail() {
    context.cancellation().clear();
    block.fail();
  }

  /** Rolls back, and frees all that the session holds. */
  @Override
  public void close() {
    try {
      context.portals().closeAll();
    } finally {
      block.rollback();
    }
  }

  private @Nullable RowFormat describe(@Nullable List<Field> fields, List<Boolean> binary) {
    if (fields == null) {
      return null;
    }
    block.checkNotFailed();
    return new RowFormat(fields, binary, formats());
  }

  private void startStatement() {
    block.start();
    context.cancellation().startTimer(settings().statementTimeoutMillis());
    context.cancellation().check();
  }

  private String run(Statement statement) {
    Result result = runner.start(statement, List.of());
    try (Cursor rows = result.rows()) {
      if (rows == null) {
        return result.tag().apply(0);
      }
      List<Boolean> binary =
          statement instanceof SessionCommand.Fetch fetch
              ? context.portals().get("cursor", fetch.cursor()).binary()
              : List.of();
      RowFormat format = new RowFormat(rows.fields(), binary, formats());
      context.client().describe(format);
      return result.tag().apply(send(rows, format, Cursor.ALL));
    }
  }

  private long send(Cursor rows, RowFormat format, long limit) {
    Client client = context.client();
    return rows.drain(limit, client.rows(format), client::flush, context.cancellation());
  }
}
