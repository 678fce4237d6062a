package sluice.sqltests.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.DatabaseOptions;
import sluice.server.SluiceServer;
import sluice.server.Startup;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;
import sluice.server.wire.Tls;
import sluice.sqltests.harness.ManualClock;
import sluice.sqltests.harness.Tool;
import sluice.values.error.SqlException;

/** The HTTP port, through the JDK's client and a bare socket. */
class HttpTest {
  private final ManualClock clock = new ManualClock("2026-01-01T12:00:00Z");
  @TempDir private Path folder;
  private HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private SluiceServer server;

  @BeforeEach
  void start() {
    server = start("data", Endpoint.local(0), new Startup.Http(0, false));
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void statementsGiveALineForEachThingThatHappens() throws Exception {
    assertEquals(
        """
        {"columns":[{"name":"n","type":"integer"},{"name":"t","type":"text"}]}
        {"row":["1",null]}
        {"skipped":2}
        {"complete":"SELECT 3"}
        {"columns":[{"name":"?column?","type":"integer"}]}
        {"error":{"code":"22012","message":"division by zero","detail":null,"hint":null,"context":null,"position":0}}
        """,
        post(
                "/api/sql",
                "{\"sql\": \"SELECT n, NULL::text AS t FROM generate_series(1, 3) n; SELECT 1 / 0; SELECT 2\", \"limit\": 1}")
            .body());
    assertTrue(
        sql("CREATE TABLE t (a int); BEGIN; INSERT INTO t VALUES (1)")
            .body()
            .contains("rolled back"));
    assertTrue(sql("SELECT * FROM t").body().contains("SELECT 0"));
    assertTrue(sql("COPY t FROM STDIN").body().contains("0A000"));
  }

  @Test
  void badRequestsAreRefused() throws Exception {
    for (String body :
        List.of(
            "",
            "SELECT 1",
            "[]",
            "{\"sql\": 1}",
            "{\"sql\": \"\", \"limit\": -1}",
            "{\"sql\": \"\\u0000\"}",
            "{\"sql\": \"\", \"other\": 1}")) {
      assertEquals(400, post("/api/sql", body).statusCode(), body);
    }
    assertEquals(
        415,
        post("/api/sql", "{\"sql\": \"SELECT 1\"}", "Content-Type", "text/plain").statusCode());
    assertEquals(405, get("/api/sql").statusCode());
    assertEquals(400, status("nonsense\r\n\r\n"));
    assertEquals(
        413,
        status("POST /api/sql HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2000000\r\n\r\n"));
    assertEquals(404, status("GET /console/../cli/demo.sql HTTP/1.1\r\nHost: localhost\r\n\r\n"));
    assertEquals(200, status("HEAD / HTTP/1.1\r\nHost: localhost\r\n\r\n"));
  }

  @Test
  void anotherSiteGetsNothing() throws Exception {
    for (String origin : List.of("http://example.com", "http://127.0.0.1:1", "null")) {
      assertEquals(403, sql("CREATE TABLE t (a int)", "Origin", origin).statusCode(), origin);
    }
    assertEquals(403, get("/metrics", "Sec-Fetch-Site", "cross-site").statusCode());
    assertEquals(403, status("GET /metrics HTTP/1.1\r\nHost: example.com\r\n\r\n"));
    assertEquals(200, status("GET /ready HTTP/1.1\r\nHost: example.com\r\n\r\n"));
    assertTrue(sql("CREATE TABLE t (a int)", "Origin", url()).body().contains("CREATE TABLE"));
    assertTrue(
        get("/")
            .headers()
            .firstValue("Content-Security-Policy")
            .orElseThrow()
            .contains("frame-ancestors 'none'"));
  }

  @Test
  void metricsShowWhatTheirReaderMaySelect() throws Exception {
    sql(
        "CREATE STREAM s (x int); CREATE QUERY q AS INSERT INTO t SELECT 1 / x AS y FROM s; INSERT INTO s VALUES (0), (1), (1);"
            + " ALTER QUERY q PAUSE; INSERT INTO s VALUES (1); CREATE USER ann PASSWORD 'a'; ALTER USER sluice PASSWORD 's'");
    assertEquals(401, get("/metrics").statusCode());
    assertEquals(401, get("/metrics", basic("sluice:a")).statusCode());
    assertEquals("alive\nready\n", get("/health").body() + get("/ready").body());
    List<String> all = get("/metrics", basic("sluice:s")).body().lines().toList();
    for (String line :
        List.of(
            "sluice_query_rows{copied=\"false\",destination=\"t\",input=\"s\",outcome=\"kept\",query=\"q\"} 2.0",
            "sluice_query_rows{copied=\"false\",destination=\"sluice.dead_letters\",input=\"s\",outcome=\"error\",query=\"q\"} 1.0",
            "sluice_query_lag_rows{query=\"q\"} 1.0",
            "sluice_query_state_bytes{query=\"q\"} 0.0",
            "sluice_query_status{query=\"q\",status=\"paused\"} 1.0",
            "sluice_commit_duration_seconds_count 2")) {
      assertTrue(all.contains(line), line + " in " + all);
    }
    String anns = get("/metrics", basic("ann:a")).body();
    assertTrue(
        anns.contains("sluice_sessions")
            && !anns.contains("query=")
            && !anns.contains("stream=\"s\""),
        anns);
  }

  @Test
  void aTokenEndsWithItsPasswordItsTimeOrALogout() throws Exception {
    sql("CREATE USER ann");
    String[] trusted = token("ann:");
    assertTrue(sql("SELECT current_user", trusted).body().contains("[\"ann\"]"));
    sql("ALTER USER sluice PASSWORD 'a:b'");
    assertEquals(401, sql("SELECT 1", trusted).statusCode());
    assertEquals(401, sql("SELECT 1").statusCode());
    String[] first = token("sluice:a:b");
    assertEquals(401, post("/api/login", "", first).statusCode());
    assertEquals(200, sql("ALTER USER sluice PASSWORD 'c'", first).statusCode());
    String[] second = token("sluice:c");
    String[] third = token("sluice:c");
    post("/api/logout", "", second);
    assertEquals(401, sql("SELECT 1", first).statusCode());
    assertEquals(401, sql("SELECT 1", second).statusCode());
    assertEquals(200, sql("SELECT 1", third).statusCode());
    clock.advance(Duration.ofHours(12));
    assertEquals(401, sql("SELECT 1", third).statusCode());
  }

  @Test
  void aSubscriptionEndsWithItsClient() throws Exception {
    sql("CREATE STREAM s (x int)");
    try (Socket socket =
        send(
            "POST /api/sql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 21\r\n\r\n{\"sql\":\"SUBSCRIBE s\"}")) {
      assertTrue(lines(socket).lines().anyMatch("{\"live\":true}"::equals));
      assertTrue(get("/metrics").body().contains("sluice_sessions 1.0"));
    }
    while (!get("/metrics").body().contains("sluice_sessions 0.0")) {
      Thread.onSpinWait();
    }
  }

  @Test
  void onlyAPortThatWasChosenMustBeFree() {
    int taken = URI.create(url()).getPort();
    assertEquals(
        "port " + taken + " is in use; choose another with --http-port",
        assertThrows(
                SqlException.class,
                () -> start("other", Endpoint.local(0), new Startup.Http(taken, false)))
            .getMessage());
    assertFalse(Files.exists(folder.resolve("other")));
    assertEquals(taken, Startup.Http.after(taken - 1).port());
    try (SluiceServer other = start("other", Endpoint.local(0), Startup.Http.after(taken - 1))) {
      assertNotEquals(url(), other.httpUrl().orElseThrow());
    }
  }

  @Test
  void theCertificateOfSqlServesHttpsAlone() throws Exception {
    Tool.require("openssl", "openssl", "version");
    Path certificate = folder.resolve("server.crt");
    Path key = folder.resolve("server.key");
    Tool.run(
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-subj",
        "/CN=sluice",
        "-addext",
        "subjectAltName=IP:127.0.0.1",
        "-keyout",
        key.toString(),
        "-out",
        certificate.toString());
    server.close();
    server =
        start(
            "data",
            new Endpoint(Endpoint.local(0).address(), 0, new Tls(certificate, key)),
            new Startup.Http(0, false));
    KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
    trusted.load(null);
    trusted.setCertificateEntry(
        "server",
        CertificateFactory.getInstance("X.509")
            .generateCertificate(new ByteArrayInputStream(Files.readAllBytes(certificate))));
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    client = HttpClient.newBuilder().sslContext(context).build();
    assertTrue(url().startsWith("https://"));
    assertTrue(sql("SELECT 7", "Origin", url()).body().contains("[\"7\"]"));
    try (Socket plain = send("GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n")) {
      assertFalse(String.valueOf(lines(plain).readLine()).contains("HTTP"));
    }
  }

  private SluiceServer start(String data, Endpoint endpoint, Startup.Http http) {
    return SluiceServer.start(
        folder.resolve(data),
        endpoint,
        new Startup(null, http, null),
        DatabaseOptions.defaults().withClock(clock),
        Limits.DEFAULTS);
  }

  private String url() {
    return server.httpUrl().orElseThrow();
  }

  private static String[] basic(String login) {
    return new String[] {
      "Authorization", "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8))
    };
  }

  private String[] token(String login) throws Exception {
    return new String[] {
      "Authorization", "Bearer " + post("/api/login", "", basic(login)).body().strip()
    };
  }

  private HttpResponse<String> sql(String sql, String... header) throws Exception {
    return post("/api/sql", "{\"sql\": \"" + sql + "\"}", header);
  }

  private HttpResponse<String> post(String path, String body, String... header) throws Exception {
    return ask(
        HttpRequest.newBuilder()
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body)),
        path,
        header);
  }

  private HttpResponse<String> get(String path, String... header) throws Exception {
    return ask(HttpRequest.newBuilder(), path, header);
  }

  private HttpResponse<String> ask(HttpRequest.Builder request, String path, String... header)
      throws Exception {
    if (header.length > 0) {
      request.setHeader(header[0], header[1]);
    }
    return client.send(
        request.uri(URI.create(url() + path)).build(), HttpResponse.BodyHandlers.ofString());
  }

  private int status(String request) throws IOException {
    try (Socket socket = send(request)) {
      return Integer.parseInt(lines(socket).readLine().split(" ", 3)[1]);
    }
  }

  private Socket send(String request) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), URI.create(url()).getPort());
    socket.getOutputStream().write(request.getBytes(UTF_8));
    return socket;
  }

  private static BufferedReader lines(Socket socket) throws IOException {
    return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
  }
}
