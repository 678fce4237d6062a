package sluice.server;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import sluice.database.Database;
import sluice.database.DatabaseOptions;
import sluice.database.session.Identity;
import sluice.database.session.WarmUp;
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
    CompletableFuture<Void> warmUp = WarmUp.start();
    // The port comes first, so that a refused start leaves no folder behind.
    WireListener listener = new WireListener(port, limits);
    try {
      Database database = Database.open(data, options);
      warmUp.join();
      listener.serve(database, options.clock());
      return new SluiceServer(database, listener);
    } catch (RuntimeException | Error failure) {
      listener.close();
      throw failure;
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
    return "postgresql://%1$s@%2$s:%3$s/%1$s".formatted(Identity.SLUICE, WireListener.HOST, port());
  }

  /** The address in the form that pgjdbc takes. */
  public String jdbcUrl() {
    return "jdbc:postgresql://%2$s:%3$s/%1$s?user=%1$s"
        .formatted(Identity.SLUICE, WireListener.HOST, port());
  }

  /** Ends every session, rolling back what is not committed, and closes the database. */
  @Override
  public void close() {
    listener.close();
    database.close();
  }
}
