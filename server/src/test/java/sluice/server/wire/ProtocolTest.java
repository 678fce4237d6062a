package sluice.server.wire;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.Database;
import sluice.database.DatabaseOptions;

/** Whole conversations on an embedded channel, with the client's bytes cut at every point. */
class ProtocolTest {
  private static final Limits LIMITS = new Limits(10, 200, Duration.ofSeconds(30), null);
  private static final String LOGGED_IN = "R K Z(I) ";

  @TempDir private static Path folder;
  private static Database database;

  @BeforeAll
  static void open() {
    database = Database.open(folder, DatabaseOptions.defaults());
  }

  @AfterAll
  static void close() {
    database.close();
  }

  @Test
  void encryptionIsDeclinedAndNewerMinorVersionsAreNegotiatedDown() {
    assertConversation(
        "declined declined v(0,1) R K Z(I)",
        new ClientBytes()
            .startUp(80877104)
            .startUp(80877103)
            .startUp(3 << 16 | 2, "user", "sluice", "_pq_.x", "y", ""));
  }

  @Test
  void aBadStartIsFatal() {
    assertConversation("E(FATAL 0A000)", new ClientBytes().startUp(2 << 16, "user", "sluice", ""));
    assertConversation(
        "E(FATAL 28000)", new ClientBytes().startUp(3 << 16, "user", "postgres", ""));
    assertConversation(
        "E(FATAL 3D000)",
        new ClientBytes().startUp(3 << 16, "user", "sluice", "database", "other", ""));
    assertConversation(
        "E(FATAL 22023)",
        new ClientBytes().startUp(3 << 16, "user", "sluice", "TimeZone", "Mars", ""));
    assertConversation("E(FATAL 08P01)", new ClientBytes().message('G', "ET / HTTP/1.1"));
  }

  @Test
  void startUpOptionsAreWhatResetReturnsTo() {
    assertConversation(
        LOGGED_IN
            + "C(SET) S(application_name=c) Z(I) C(RESET) T D(2s) C(SHOW) S(application_name=a b) Z(I)",
        new ClientBytes()
            .startUp(
                3 << 16,
                "user",
                "sluice",
                "options",
                "-c application_name=a\\ b --statement-timeout=2000",
                "")
            .query("SET application_name = c")
            .query("RESET ALL; SHOW statement_timeout"));
  }

  @Test
  void aSimpleQueryStopsAtItsFirstError() {
    assertSession(
        "I Z(I) T D(1,NULL) C(SELECT 1) E(42P01) Z(I)",
        ClientBytes.loggedIn()
            .query(" ;")
            .query("SELECT 1, NULL; SELECT * FROM missing; SELECT 2"));
  }

  @Test
  void aNamedStatementIsDescribedAndRunTwice() {
    assertSession(
        "1 t(23) T 2 T D(3) C(SELECT 1) 2 D(4) C(SELECT 1) 3 E(26000) Z(I)",
        ClientBytes.loggedIn()
            .parse("s", "SELECT $1 + 1")
            .message('D', 'S', "s")
            .bind("", "s", "2")
            .message('D', 'P', "")
            .execute("", 0)
            .bind("", "s", "3")
            .execute("", 0)
            .message('C', 'S', "s")
            .bind("", "s", "4")
            .sync());
  }

  @Test
  void aPortalIsSuspendedAndEndsWithItsTransaction() {
    assertSession(
        "1 2 D(1) D(2) s D(3) C(SELECT 1) C(SELECT 0) Z(I) E(34000) Z(I)",
        ClientBytes.loggedIn()
            .parse("", "VALUES (1), (2), (3)")
            .bind("p", "")
            .execute("p", 2)
            .execute("p", 2)
            .execute("p", 2)
            .sync()
            .execute("p", 0)
            .sync());
  }

  @Test
  void theEmptyStatementCanBePrepared() {
    assertSession(
        "1 2 n I Z(I)",
        ClientBytes.loggedIn()
            .parse("", "")
            .bind("", "")
            .message('D', 'P', "")
            .execute("", 0)
            .sync());
  }

  @Test
  void anErrorUndoesAPipelineAndSkipsToSync() {
    converse(ClientBytes.loggedIn().query("CREATE TABLE pipelined (a int)"), 0);
    assertSession(
        "1 2 C(INSERT 0 1) 1 E(22P02) Z(I) T D(0) C(SELECT 1) Z(I)",
        ClientBytes.loggedIn()
            .run("INSERT INTO pipelined VALUES ($1)", "1")
            .run("INSERT INTO pipelined VALUES ($1)", "x")
            .run("SELECT 1")
            .sync()
            .query("SELECT count(*) FROM pipelined"));
  }

  @Test
  void anEmptyQueryCommitsWhatRanBeforeIt() {
    converse(ClientBytes.loggedIn().query("CREATE TABLE unsynced (a int)"), 0);
    assertSession(
        "1 2 C(INSERT 0 1) I Z(I) E(42601) Z(I) C(DELETE 1) Z(I)",
        ClientBytes.loggedIn()
            .run("INSERT INTO unsynced VALUES (1)")
            .query("")
            .query("SELEC")
            .query("DELETE FROM unsynced"));
  }

  @Test
  void aQuerysPortalSeesTheRowsOfItsBindAndAWritesThoseOfItsExecute() {
    converse(ClientBytes.loggedIn().query("CREATE TABLE bound (a int)"), 0);
    assertSession(
        "C(BEGIN) Z(T) 1 2 1 2 1 2 C(INSERT 0 1) D(0) C(SELECT 1) C(DELETE 1) Z(T)",
        ClientBytes.loggedIn()
            .query("BEGIN")
            .parse("", "SELECT count(*) FROM bound")
            .bind("read", "")
            .parse("", "DELETE FROM bound")
            .bind("write", "")
            .run("INSERT INTO bound VALUES (1)")
            .execute("read", 0)
            .execute("write", 0)
            .sync());
  }

  @Test
  void aFailedBlockTakesOnlyItsEnd() {
    assertSession(
        "C(START TRANSACTION) Z(T) E(42601) Z(E) E(25P02) Z(E) 1 2 C(ROLLBACK) Z(I)",
        ClientBytes.loggedIn()
            .query("START TRANSACTION")
            .query("SELEC")
            .run("SELECT 1")
            .sync()
            .run("COMMIT")
            .sync());
  }

  @Test
  void copyDataMayEndAnywhere() {
    converse(ClientBytes.loggedIn().query("CREATE STREAM copied (a int, b text)"), 0);
    assertSession(
        "C(BEGIN) G C(COPY 2) H d(1,é) d(22,b) c C(COPY 2) Z(T)",
        ClientBytes.loggedIn()
            .query("BEGIN; COPY copied FROM STDIN; COPY copied TO STDOUT (FORMAT csv)")
            .copyData("1\té\n2")
            .copyData("")
            .sync()
            .copyData("2\tb")
            .message('c'));
    assertSession(
        "G E(57014) Z(I) T D(0) C(SELECT 1) Z(I)",
        ClientBytes.loggedIn()
            .query("COPY copied FROM STDIN")
            .copyData("1\ta\n")
            .message('f', "gave up")
            .copyData("2\tb\n")
            .query("SELECT count(*) FROM copied"));
  }

  @Test
  void aBadMessageIsAnErrorThatTheConnectionSurvives() {
    assertSession(
        "E(54000) Z(I) E(08P01) Z(I) E(22021) Z(I) 1 E(08P01) Z(I) E(0A000) Z(I) T D(1) C(SELECT 1) Z(I)",
        ClientBytes.loggedIn()
            .query("SELECT '" + "x".repeat(200) + "'")
            .message('E', 'x')
            .sync()
            .message('Q', '\u00ff', '\0')
            .parse("", "SELECT $1")
            .bind("", "")
            .sync()
            .message('F', 0)
            .query("SELECT 1"));
  }

  @Test
  void anUnknownMessageEndsTheConnection() {
    assertSession("E(FATAL 08P01)", ClientBytes.loggedIn().message('!').query("SELECT 1"));
  }

  private static void assertSession(String expected, ClientBytes input) {
    assertConversation(LOGGED_IN + expected, input);
  }

  private static void assertConversation(String expected, ClientBytes input) {
    for (int cut = 0; cut < input.bytes().length; cut++) {
      assertEquals(expected, converse(input, cut), "cut at " + cut);
    }
  }

  private static String converse(ClientBytes input, int cut) {
    return Exchange.converse(database, LIMITS, input.bytes(), cut);
  }
}
