package sluice.database.session;

import sluice.database.catalog.User;

/** Who is connected, to what, and the number by which the connection is known. */
public record Identity(int processId, User user, String database) {
  /** The name of the first user and of the only database. */
  public static final String SLUICE = "sluice";
}
