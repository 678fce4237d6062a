package sluice.sqltests.access;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sluice.sqltests.harness.Sql.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.DatabaseOptions;
import sluice.database.access.Authentication;
import sluice.database.catalog.Catalog;
import sluice.server.SluiceServer;
import sluice.server.Startup;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;
import sluice.server.wire.Tls;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.Tool;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Passwords, TLS and addresses. No server here listens on anything but loopback. */
class LoginTest {
  private static final String PASSWORD = "h\u00fcsh hush";

  @TempDir private Path folder;

  @Test
  void onceSluiceHasAPasswordEverybodyNeedsOne() throws SQLException {
    try (SluiceServer server = start(Endpoint.local(0), null);
        Connection admin = connect(server, "sluice", null, "")) {
      run(
          admin,
          "CREATE USER ann PASSWORD 'first'; CREATE USER bob; CREATE ROLE idle PASSWORD 'idle'");
      refused("28P01", server, "ann", "wrong", "");
      connect(server, "bob", null, "").close();
      run(admin, "ALTER USER CURRENT_USER WITH ENCRYPTED PASSWORD '" + PASSWORD + "'");
      try (Connection ann = connect(server, "ann", "first", "")) {
        run(ann, "ALTER USER ann PASSWORD 'second'");
      }
      assertFalse(Sql.text(admin, "SELECT * FROM pg_roles, pg_user").contains("SCRAM"));
    }
    try (SluiceServer server = start(Endpoint.local(0), null)) {
      connect(server, "sluice", PASSWORD, "").close();
      connect(server, "ann", "second", "").close();
      for (String user : List.of("sluice", "ann", "bob", "nobody")) {
        refused("28P01", server, user, "first", "");
      }
      refused("28000", server, "idle", "idle", "");
      Catalog catalog = server.database().catalog();
      assertEquals("ann", new Authentication(catalog, "ann").withPassword("second").name());
      for (String user : List.of("ann", "bob", "nobody")) {
        assertEquals(
            SqlState.INVALID_PASSWORD,
            assertThrows(
                    SqlException.class,
                    () -> new Authentication(catalog, user).withPassword("first"))
                .state());
      }
    }
  }

  @Test
  void psqlLogsInAndChangesAPassword() throws IOException, SQLException {
    Tool.require("psql", "psql", "--version");
    Tool.require("setsid", "setsid", "--version");
    try (SluiceServer server = start(Endpoint.local(0), "first");
        // Without a terminal of its own, psql reads the new password from its input.
        Tool psql =
            Tool.start(
                "setsid",
                "-w",
                "psql",
                "-XAtq",
                server.url() + "?password=first",
                "-c",
                "\\password")) {
      psql.type("second\nsecond\n");
      psql.finish(0);
      connect(server, "sluice", "second", "").close();
    }
  }

  @Test
  void tlsIsVerifiedInFullAndRequired() throws IOException, SQLException {
    Tool.require("psql", "psql", "--version");
    Tool.require("openssl", "openssl", "version");
    Path certificate = certificate("server");
    String verified = "sslmode=verify-full&sslrootcert=" + certificate;
    try (SluiceServer server =
        start(
            new Endpoint(
                Endpoint.resolve("127.0.0.2"),
                0,
                new Tls(certificate, folder.resolve("server.key"))),
            "first")) {
      try (Connection connection =
          connect(server, "sluice", "first", verified + "&channelBinding=require")) {
        assertEquals(
            "3000000", Sql.text(connection, "SELECT length('" + "x".repeat(3_000_000) + "')"));
        assertEquals(
            50_000,
            run(connection, "SELECT repeat('x', 100) FROM generate_series(1, 50000)")
                .rows()
                .size());
      }
      for (String binding : List.of("require", "disable")) {
        assertEquals(
            "sluice",
            Tool.run(
                "psql",
                "-XAt",
                server.url() + "?password=first&channel_binding=" + binding + "&" + verified,
                "-c",
                "SELECT current_user"));
      }
      refused("28P01", server, "sluice", "wrong", verified);
      refused("28000", server, "sluice", "first", "sslmode=disable");
      refused(
          "08006",
          server,
          "sluice",
          "first",
          "sslmode=verify-full&sslrootcert=" + certificate("stranger"));
    }
    assertEquals(
        SqlState.CONFIG_FILE_ERROR,
        assertThrows(SqlException.class, () -> new Tls(certificate, certificate)).state());
    assertEquals(
        SqlState.CONFIG_FILE_ERROR,
        assertThrows(SqlException.class, () -> new Tls(certificate, folder.resolve("stranger.key")))
            .state());
  }

  @Test
  void anExposedAddressIsRefusedWithoutAPassword() throws IOException {
    Endpoint exposed = new Endpoint(Endpoint.resolve("0.0.0.0"), 0, null);
    assertTrue(
        assertThrows(SqlException.class, () -> start(exposed, null).close())
            .getMessage()
            .contains("has no password"));
    assertFalse(Files.exists(folder.resolve("data")));
    Files.setPosixFilePermissions(
        Files.createDirectory(folder.resolve("data")),
        PosixFilePermissions.fromString("rwxr-xr-x"));
    assertTrue(
        assertThrows(SqlException.class, () -> start(exposed, null).close())
            .getMessage()
            .contains("has no password"));
    assertEquals(
        "rwx------",
        PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve("data"))));
  }

  @Test
  void anEmbeddedDatabaseNeedsNoPasswordButKeepsItsRights() throws SQLException {
    start(Endpoint.local(0), "first").close();
    String url = "jdbc:sluice:embedded:" + folder.resolve("data");
    try (Connection admin = DriverManager.getConnection(url)) {
      run(admin, "CREATE USER ann; CREATE TABLE t (x int)");
      try (Connection ann = DriverManager.getConnection(url, "ann", null)) {
        assertEquals("42501", Sql.failure(ann, "SELECT * FROM t"));
      }
    }
  }

  @Test
  void noErrorQuotesAPassword() throws SQLException {
    try (SluiceServer server = start(Endpoint.local(0), null);
        Connection admin = connect(server, "sluice", null, "preferQueryMode=simple")) {
      for (String sql :
          List.of(
              "CREATE USER a PASSWORD hush",
              "CREATE USER a 'hush'",
              "CREATE USER a hush",
              "ALTER USER a PASSWORD \"hush\"",
              "ALTER USER a PASSWORD 'x' 'hush'",
              "CREATE USER a PASSWORD = 'hush'",
              "CREATE USER PASSWORD 'hush'",
              "CREATE USER sluice PASSWORD 'hush'",
              "CREATE SINK k FROM s WITH (\"kafka.ssl.key.password\" = 'x' 'hush')")) {
        String message = assertThrows(SQLException.class, () -> run(admin, sql), sql).getMessage();
        assertFalse(message.contains("hush") || message.contains("Position"), message);
      }
    }
  }

  private Path certificate(String name) throws IOException {
    Path certificate = folder.resolve(name + ".crt");
    Tool.run(
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:prime256v1",
        "-nodes",
        "-days",
        "2",
        "-subj",
        "/CN=" + name,
        "-addext",
        "subjectAltName=IP:127.0.0.2",
        "-keyout",
        folder.resolve(name + ".key").toString(),
        "-out",
        certificate.toString());
    return certificate;
  }

  private SluiceServer start(Endpoint endpoint, @Nullable String password) {
    return SluiceServer.start(
        folder.resolve("data"),
        endpoint,
        new Startup(password, null, null),
        DatabaseOptions.defaults(),
        Limits.DEFAULTS);
  }

  private static Connection connect(
      SluiceServer server, String user, @Nullable String password, String options)
      throws SQLException {
    return DriverManager.getConnection(
        server.jdbcUrl().replace("user=sluice", options), user, password);
  }

  private static void refused(
      String state, SluiceServer server, String user, String password, String options) {
    assertEquals(
        state,
        assertThrows(SQLException.class, () -> connect(server, user, password, options).close())
            .getSQLState(),
        user);
  }
}
