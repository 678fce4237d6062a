package sluice.server;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.Database;
import sluice.database.DatabaseOptions;
import sluice.database.session.Identity;
import sluice.database.session.WarmUp;
import sluice.server.http.HttpListener;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;
import sluice.server.wire.Sessions;
import sluice.server.wire.WireListener;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A database that is being served. */
public final class SluiceServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SluiceServer.class);

  private final Database database;
  private final WireListener listener;
  private final @Nullable HttpListener http;

  private SluiceServer(Database database, WireListener listener, @Nullable HttpListener http) {
    this.http = http;
    this.database = database;
    this.listener = listener;
  }

  /**
   * Opens the folder and serves it on the port, or on any free one for 0, without HTTP. Throws
   * {@link SqlException} if either is in use.
   */
  public static SluiceServer start(Path data, int port, DatabaseOptions options, Limits limits) {
    return start(data, Endpoint.local(port), new Startup(null, null, null), options, limits);
  }

  /** An exposed endpoint needs the first user to have a password. */
  public static SluiceServer start(
      Path data, Endpoint endpoint, Startup startup, DatabaseOptions options, Limits limits) {
    if (endpoint.isExposed() && startup.password() == null && !hasPassword(data, options)) {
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
    // The ports come first, so that a refused start leaves no folder behind.
    WireListener listener = new WireListener(endpoint, limits);
    HttpListener http = null;
    try {
      http = startup.http() == null ? null : listen(endpoint, startup.http(), options, limits);
      Database database = Database.open(data, options);
      Sessions sessions = new Sessions(database, options.clock(), endpoint, limits.connections());
      prepare(data, sessions, startup, warmUp);
      listener.serve(sessions);
      if (http != null) {
        http.serve(sessions);
      }
      return new SluiceServer(database, listener, http);
    } catch (RuntimeException | Error failure) {
      closePorts(listener, http);
      throw failure;
    }
  }

  private static HttpListener listen(
      Endpoint endpoint, Startup.Http http, DatabaseOptions options, Limits limits) {
    try {
      return new HttpListener(endpoint.withPort(http.port()), limits, options.clock());
    } catch (SqlException refusal) {
      if (!http.movable() || refusal.state() != SqlState.OBJECT_IN_USE) {
        throw refusal;
      }
      LOG.warn("Port {} is in use, so HTTP takes a free one; --http-port chooses it", http.port());
      return new HttpListener(endpoint.withPort(0), limits, options.clock());
    }
  }

  /** Does what must be done before any client is let in, and closes the database if that fails. */
  private static void prepare(
      Path data, Sessions sessions, Startup startup, CompletableFuture<Void> warmUp) {
    Database database = sessions.database();
    InitScript init = startup.init();
    boolean initialising = false;
    try {
      InitScript.requireFinished(data);
      warmUp.join();
      if (init != null && database.isNew()) {
        initialising = true;
        init.run(data, sessions);
      } else if (init != null) {
        init.skip();
      }
      if (startup.password() != null) {
        database.setFirstPassword(startup.password());
      }
    } catch (RuntimeException | Error failure) {
      database.close();
      if (initialising) {
        InitScript.undo(data);
      }
      throw failure;
    }
  }

  private static void closePorts(WireListener listener, @Nullable HttpListener http) {
    try (listener) {
      if (http != null) {
        http.close();
      }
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

  /** The address of the console, if there is an HTTP port. */
  public Optional<String> httpUrl() {
    return Optional.ofNullable(http).map(HttpListener::url);
  }

  /** Ends every session, rolling back what is not committed, and closes the database. */
  @Override
  public void close() {
    closePorts(listener, http);
    database.close();
  }
}
