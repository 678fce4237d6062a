package sluice.sqltests.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * A throwaway PostgreSQL 15 on a free loopback port, to compare Sluice with. {@code POSTGRES_BIN}
 * names the folder of its programs, if that is not Debian's.
 */
public final class ScratchPostgres implements TestServer {
  private static final Path PROGRAMS =
      Path.of(System.getenv().getOrDefault("POSTGRES_BIN", "/usr/lib/postgresql/15/bin"));

  /** PostgreSQL refuses to run as root, so root runs it as the package's own user. */
  private static final boolean IS_ROOT = "root".equals(System.getProperty("user.name"));

  private final TempFolder folder;
  private final boolean syncs;
  private int port;

  /** Skips the test where PostgreSQL is not installed, or fails it in CI. */
  public ScratchPostgres() {
    this(false);
  }

  /** One that syncs its commits to disk, as PostgreSQL does by default. */
  public static ScratchPostgres durable() {
    return new ScratchPostgres(true);
  }

  private ScratchPostgres(boolean syncs) {
    this.syncs = syncs;
    Tool.require("PostgreSQL 15", PROGRAMS.resolve("postgres").toString(), "--version");
    folder = TempFolder.create();
    try {
      if (IS_ROOT) {
        Files.setOwner(
            folder.path(),
            folder
                .path()
                .getFileSystem()
                .getUserPrincipalLookupService()
                .lookupPrincipalByName("postgres"));
      }
      run("initdb", "--locale=C.UTF-8", "--username=sluice", "--auth=trust", "--no-sync");
      start();
      try (Connection connection =
          DriverManager.getConnection(jdbcUrl().replace("/sluice?", "/postgres?"))) {
        Sql.run(connection, "CREATE DATABASE sluice");
      }
    } catch (IOException | SQLException failure) {
      throw new IllegalStateException("PostgreSQL did not start in " + folder.path(), failure);
    }
  }

  @Override
  public int port() {
    return port;
  }

  @Override
  public void restart() {
    run("pg_ctl", "stop", "--mode=fast");
    start();
  }

  @Override
  public void close() {
    try (folder) {
      run("pg_ctl", "stop", "--mode=immediate");
    }
  }

  private void start() {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    String options =
        "-p " + port + " -h 127.0.0.1 -c unix_socket_directories= -c jit=off -c fsync=" + syncs;
    run(
        "pg_ctl",
        "start",
        "--wait",
        "--log=" + folder.path().resolve("server.log"),
        "--options=" + options);
  }

  private void run(String program, String... arguments) {
    List<String> command =
        new ArrayList<>(IS_ROOT ? List.of("runuser", "-u", "postgres", "--") : List.of());
    command.addAll(List.of(PROGRAMS.resolve(program).toString(), "--pgdata=" + folder.path()));
    command.addAll(List.of(arguments));
    try {
      Tool.run(command.toArray(String[]::new));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
