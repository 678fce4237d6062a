package sluice.parser;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** Text that is not SQL, or is SQL that Sluice does not take. */
public final class SyntaxException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What is wrong, named after the SQLSTATE that reports it. */
  public enum Fault {
    SYNTAX_ERROR,
    FEATURE_NOT_SUPPORTED,
    INSUFFICIENT_PRIVILEGE,
    STATEMENT_TOO_COMPLEX,
    INVALID_ESCAPE_SEQUENCE,
    CHARACTER_NOT_IN_REPERTOIRE
  }

  private final Fault fault;
  private final int position;
  private final @Nullable String hint;

  SyntaxException(Fault fault, String message, int position, @Nullable String hint) {
    super(message, null, false, false);
    this.fault = fault;
    this.position = position;
    this.hint = hint;
  }

  static SyntaxException invalid(String message, int position) {
    return new SyntaxException(Fault.SYNTAX_ERROR, message, position, null);
  }

  static SyntaxException near(String problem, String text, int position) {
    return invalid(
        problem + (text.isEmpty() ? " at end of input" : " at or near \"" + text + "\""), position);
  }

  static SyntaxException unsupported(String feature, String hint, int position) {
    return new SyntaxException(
        Fault.FEATURE_NOT_SUPPORTED, feature + " is not supported", position, hint);
  }

  /**
   * The same fault without the text near it, and without the position at which a client would quote
   * it.
   */
  SyntaxException withoutText() {
    String where =
        "The fault is at character "
            + position
            + ", which is not quoted since the text may hold a password.";
    return new SyntaxException(
        fault,
        getMessage().replaceFirst("(?s) at or near \".*", ""),
        0,
        hint == null ? where : hint + " " + where);
  }

  public Fault fault() {
    return fault;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }

  /** The character to blame, counted from 1. */
  public int position() {
    return position;
  }

  public @Nullable String hint() {
    return hint;
  }
}
