package sluice.values.error;

/** A message to the client that is not an error. */
public record Notice(boolean warning, SqlState state, String message) {
  public static Notice of(String message) {
    return new Notice(false, SqlState.SUCCESSFUL_COMPLETION, message);
  }
}
