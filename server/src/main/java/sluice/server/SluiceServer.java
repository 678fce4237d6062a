package sluice.server;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import sluice.database.Database;
import sluice.database.DatabaseOptions;
import sluice.database.session.Identity;
import sluice.database.session.WarmUp;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;
import sluice.server.wire.WireListener;

/** A database that is being served. */
public final class SluiceServer implements AutoCloseable {
  private final Database database;
  private final WireListener listener;

  private SluiceServer(Database database, WireListener listener) {
    this.database = database;
    this.listener = listener;
  }

  /**
   * Opens the folder and serves it on the port, or on any free one for 0. Throws {@link
   * SqlException} if either is in use.
   */
  public static SluiceServer start(Path data, int port, DatabaseOptions options, Limits limits) {
    return start(data, Endpoint.local(port), null, options, limits);
  }

  /**
   * Also gives the first user a password, if there is one. An exposed endpoint needs that user to
   * have one.
   */
  public static SluiceServer start(
      Path data,
      Endpoint endpoint,
      @Nullable String password,
      DatabaseOptions options,
      Limits limits) {
    if (endpoint.isExposed() && password == null && !hasPassword(data, options)) {
      throw new SqlException(
              SqlState.INVALID_AUTHORIZATION_SPECIFICATION,
              "cannot listen on "
                  + endpoint.host()
                  + " while the user "
                  + Identity.SLUICE
                  + " has no password")
          .withHint("Set one with --password-file or SLUICE_PASSWORD.");
    }
    CompletableFuture<Void> warmUp = WarmUp.start();
    // The port comes first, so that a refused start leaves no folder behind.
    WireListener listener = new WireListener(endpoint, limits);
    try {
      Database database = open(data, password, options);
      warmUp.join();
      listener.serve(database, options.clock());
      return new SluiceServer(database, listener);
    } catch (RuntimeException | Error failure) {
      listener.close();
      throw failure;
    }
  }

  private static Database open(Path data, @Nullable String password, DatabaseOptions options) {
    Database database = Database.open(data, options);
    try {
      if (password != null) {
        database.setFirstPassword(password);
      }
      return database;
    } catch (RuntimeException failure) {
      database.close();
      throw failure;
    }
  }

  /** Opens the folder just to look, so that an exposed port is never taken without a password. */
  private static boolean hasPassword(Path data, DatabaseOptions options) {
    if (Files.notExists(data)) {
      return false;
    }
    try (Database database = Database.open(data, options)) {
      return database.catalog().access().first().verifier() != null;
    }
  }

  public Database database() {
    return database;
  }

  public int port() {
    return listener.port();
  }

  /** The address in the form that psql takes. */
  public String url() {
    return "postgresql://%1$s@%2$s:%3$s/%1$s".formatted(Identity.SLUICE, listener.host(), port());
  }

  /** The address in the form that pgjdbc takes. */
  public String jdbcUrl() {
    return "jdbc:postgresql://%2$s:%3$s/%1$s?user=%1$s"
        .formatted(Identity.SLUICE, listener.host(), port());
  }

  /** Ends every session, rolling back what is not committed, and closes the database. */
  @Override
  public void close() {
    listener.close();
    database.close();
  }
}
