package sluice.api.mapping;

/** A Java type or value that does not fit its columns. The message names the field. */
public final class MappingException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public MappingException(String message) {
    super(message);
  }
}
