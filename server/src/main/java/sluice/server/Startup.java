package sluice.server;

import org.jspecify.annotations.Nullable;

/**
 * What a start does besides serving a folder to Postgres clients.
 *
 * @param password what becomes the first user's password, if anything
 * @param http null for no HTTP port
 * @param init the statements that set up a new folder, if any
 */
public record Startup(@Nullable String password, @Nullable Http http, @Nullable InitScript init) {
  /**
   * The HTTP port, which has the address and the certificate of the other.
   *
   * @param port 0 for any free one
   * @param movable whether any free one will do if that is in use
   */
  public record Http(int port, boolean movable) {
    public static final int MAX_PORT = 65_535;

    /** The default: the port after the one for Postgres clients. */
    public static Http after(int sqlPort) {
      return new Http(sqlPort == 0 || sqlPort == MAX_PORT ? 0 : sqlPort + 1, true);
    }
  }
}
