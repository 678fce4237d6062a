package sluice.values.plan;

/** A name with its schema. */
public record Name(String schema, String name) {
  public static final String PUBLIC = "public";

  /** The name as messages and the ledger give it: bare in the {@code public} schema. */
  @Override
  public String toString() {
    return schema.equals(PUBLIC) ? name : schema + "." + name;
  }
}
