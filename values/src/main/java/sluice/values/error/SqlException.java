package sluice.values.error;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * An error that a client or an {@code error} side table sees. It has no stack trace, since a query
 * may raise millions.
 */
public final class SqlException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final SqlState state;
  private @Nullable String detail;
  private @Nullable String hint;
  private @Nullable String context;
  private int position;

  public SqlException(SqlState state, String message) {
    super(message, null, false, false);
    this.state = state;
  }

  /** Refuses a feature, as in {@code unsupported("WITH RECURSIVE", "Use ...")}. */
  public static SqlException unsupported(String feature, String hint) {
    return new SqlException(SqlState.FEATURE_NOT_SUPPORTED, feature + " is not supported")
        .withHint(hint);
  }

  public SqlException withDetail(String text) {
    detail = text;
    return this;
  }

  public SqlException withHint(String text) {
    hint = text;
    return this;
  }

  /** Says what was being done, such as the line of a {@code COPY}. */
  public SqlException withContext(String text) {
    context = text;
    return this;
  }

  /** Points at a character of the statement, counted from 1. The first position given stays. */
  public SqlException at(int character) {
    if (position == 0) {
      position = character;
    }
    return this;
  }

  public SqlState state() {
    return state;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }

  public @Nullable String detail() {
    return detail;
  }

  public @Nullable String hint() {
    return hint;
  }

  public @Nullable String context() {
    return context;
  }

  /** The character that the error points at, or 0. */
  public int position() {
    return position;
  }
}
