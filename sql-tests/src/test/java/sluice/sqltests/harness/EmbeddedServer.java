package sluice.sqltests.harness;

import java.nio.file.Path;
import java.util.function.Consumer;
import sluice.database.DatabaseOptions;
import sluice.server.SluiceServer;
import sluice.server.wire.Limits;

/** A server inside the test's own process. Its restart is a clean one. */
public final class EmbeddedServer implements TestServer {
  private final TempFolder folder;
  private final DatabaseOptions options;
  private final Limits limits;
  private SluiceServer server;

  public EmbeddedServer() {
    this(DatabaseOptions.defaults());
  }

  public EmbeddedServer(DatabaseOptions options) {
    this(options, Limits.DEFAULTS);
  }

  /** Serves a folder that the test has filled, and removes it in the end. */
  public EmbeddedServer(TempFolder folder) {
    this(folder, DatabaseOptions.defaults(), Limits.DEFAULTS);
  }

  public EmbeddedServer(DatabaseOptions options, Limits limits) {
    this(TempFolder.create(), options, limits);
  }

  private EmbeddedServer(TempFolder folder, DatabaseOptions options, Limits limits) {
    this.folder = folder;
    this.options = options;
    this.limits = limits;
    server = start();
  }

  @Override
  public int port() {
    return server.port();
  }

  /** Applies {@code retention} and {@code idle_timeout} now. */
  public void sweep() {
    server.database().sweep();
  }

  @Override
  public void restart() {
    restart(data -> {});
  }

  /** Restarts, and meanwhile lets a test at the data folder. */
  public void restart(Consumer<Path> whileDown) {
    server.close();
    whileDown.accept(folder.path());
    server = start();
  }

  @Override
  public void close() {
    server.close();
    folder.close();
  }

  private SluiceServer start() {
    return SluiceServer.start(folder.path(), 0, options, limits);
  }
}
