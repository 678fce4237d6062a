package sluice.database.session;

/** The version of Sluice, and of the Postgres that it answers as. */
public final class Version {
  public static final String SLUICE = "0.2.0";
  public static final String SERVER = "15.0 (Sluice " + SLUICE + ")";
  public static final String SERVER_NUMBER = "150000";

  private Version() {}
}
