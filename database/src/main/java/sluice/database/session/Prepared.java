package sluice.database.session;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.planner.bind.Bound;
import sluice.planner.statement.SessionCommand;
import sluice.planner.statement.Statement;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * A prepared statement. It is bound again when its scope changes, but the types that the client has
 * been told never change.
 */
public final class Prepared {
  /** The message of the error after which a client should prepare the statement again. */
  public static final String RESULT_CHANGED = "cached plan must not change result type";

  private final List<SqlType> parameterTypes;
  private final @Nullable List<Field> fields;
  private @Nullable Template template;
  private @Nullable Bound checked;

  /** A null template is the empty statement. */
  Prepared(@Nullable Template template, @Nullable Bound bound, @Nullable List<Field> fields) {
    this.template = template;
    this.checked = bound;
    this.parameterTypes = bound == null ? List.of() : bound.parameterTypes();
    this.fields = fields;
  }

  public List<SqlType> parameterTypes() {
    return parameterTypes;
  }

  /** The columns of its result, or null if it returns no rows. */
  public @Nullable List<Field> fields() {
    return fields;
  }

  /** The statement as it is bound now, or null if it is empty. */
  @Nullable Statement statement(
      SessionContext context, Function<Statement, @Nullable List<Field>> describe) {
    if (template == null) {
      return null;
    }
    Bound bound = template.bind(context);
    if (bound != checked) {
      if (!bound.parameterTypes().equals(parameterTypes)) {
        template = template.withTypes(parameterTypes);
        bound = template.bind(context);
      }
      if (!dependsOnSession(bound.statement())
          && !Objects.equals(describe.apply(bound.statement()), fields)) {
        throw new SqlException(SqlState.FEATURE_NOT_SUPPORTED, RESULT_CHANGED);
      }
      checked = bound;
    }
    return bound.statement();
  }

  /**
   * Whether the result's columns are those of whichever cursor or statement has a name at the time.
   */
  static boolean dependsOnSession(Statement statement) {
    return statement instanceof SessionCommand.Fetch || statement instanceof SessionCommand.Execute;
  }
}
