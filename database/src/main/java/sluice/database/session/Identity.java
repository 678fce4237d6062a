package sluice.database.session;

/** Who is connected, to what, and the number by which the connection is known. */
public record Identity(int processId, String user, String database) {
  /** The name of the only user and of the only database. */
  public static final String SLUICE = "sluice";
}
