package sluice.database.session;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.planner.statement.Statement;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;

/**
 * A statement with its parameters' values, and how far its rows have been read. A declared cursor
 * is a portal too.
 */
final class Portal {
  private final @Nullable Statement statement;
  private final List<@Nullable Object> parameters;
  private final @Nullable List<Field> fields;
  private final List<Boolean> binary;
  private final boolean held;
  private @Nullable Prepared origin;
  private @Nullable Result result;

  /**
   * @param statement null for the empty statement
   * @param held whether the portal outlives its transaction's commit
   */
  Portal(
      @Nullable Statement statement,
      List<@Nullable Object> parameters,
      @Nullable List<Field> fields,
      List<Boolean> binary,
      boolean held) {
    this.statement = statement;
    this.parameters = parameters;
    this.fields = fields;
    this.binary = binary;
    this.held = held;
  }

  /**
   * Has the statement's rights checked again before it gives rows, which may be after a {@code
   * REVOKE}.
   */
  void recheckAtNextStart(Prepared prepared) {
    origin = prepared;
  }

  @Nullable Statement statement() {
    return statement;
  }

  @Nullable List<Field> fields() {
    return fields;
  }

  List<Boolean> binary() {
    return binary;
  }

  boolean isHeld() {
    return held;
  }

  /** Runs the statement, unless that has been done. */
  Result start(StatementRunner runner) {
    if (origin != null) {
      runner.recheck(origin);
      origin = null;
    }
    if (result == null) {
      result = runner.start(requireNonNull(statement), parameters);
    } else if (result.rows() == null) {
      throw new SqlException(
          SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE, "portal cannot be run again");
    }
    return result;
  }

  void close() {
    Cursor rows = result == null ? null : result.rows();
    if (rows != null) {
      rows.close();
    }
  }
}
