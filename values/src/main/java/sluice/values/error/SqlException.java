package sluice.values.error;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An error that a client or an {@code error} side table sees. It has no stack trace, since a query
 * may raise millions.
 */
public final class SqlException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int LONGEST_TEXT = 2000;

  private final SqlState state;
  private @Nullable String detail;
  private @Nullable String hint;
  private @Nullable String context;
  private @Nullable String column;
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

  /** Names the column whose value could not be read. */
  public SqlException inColumn(String name) {
    column = name;
    return this;
  }

  /** The message with its column, detail and hint, for a place that holds only one text. */
  public String explanation() {
    String head = getMessage() + (column == null ? "" : " (column " + column + ")");
    String rest = Stream.of(detail, hint).filter(Objects::nonNull).collect(Collectors.joining(" "));
    return rest.isEmpty() ? head : head + ". " + rest;
  }

  /** Points at a character of the statement, counted from 1. The first position given stays. */
  public SqlException at(int character) {
    if (position == 0) {
      position = character;
    }
    return this;
  }

  /** This error, cut short if it quotes a long value. A batch's errors are all held at once. */
  public SqlException abridged() {
    if (getMessage().length() <= LONGEST_TEXT
        && (detail == null || detail.length() <= LONGEST_TEXT)) {
      return this;
    }
    SqlException shorter = new SqlException(state, abridge(getMessage()));
    shorter.detail = detail == null ? null : abridge(detail);
    shorter.hint = hint;
    shorter.context = context;
    shorter.position = position;
    return shorter;
  }

  /** Keeps both ends, since a message may name its cause after the value. */
  private static String abridge(String text) {
    if (text.length() <= LONGEST_TEXT) {
      return text;
    }
    return text.substring(0, text.offsetByCodePoints(0, LONGEST_TEXT / 4))
        + "..."
        + text.substring(text.offsetByCodePoints(text.length(), -LONGEST_TEXT / 4));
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
