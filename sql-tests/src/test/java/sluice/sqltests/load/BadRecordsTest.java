package sluice.sqltests.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** A bad record fails the load or is diverted, and either way it is shown as the file has it. */
class BadRecordsTest extends LoadTest {
  private static final String COLUMNS =
      "(id int, note text, amount numeric(8,2) CHECK (amount >= 0))";
  private static final String DIRTY =
      """
      Report

      Amount;Note;ID
      1,50;"two
      lines";1

      lots;café;2
      3,00;short
      -4,00;refund;4
      5,00;"open;5
      6.5;point;6
      7,25;5" nail;7
      8,00;fine;8
      """;

  @TestFactory
  Stream<DynamicTest> areDivertedWithTheirOwnLinesTextAndBytes() {
    return DynamicTest.stream(
        Stream.of("UTF-8", "windows-1252", "UTF-16LE"),
        name -> name,
        charset -> {
          takeName();
          sql("CREATE STREAM $t " + COLUMNS);
          assertSays(
              "Loaded 3 rows.*diverted 5 to",
              load(file(DIRTY.getBytes(charset)), "--malformed", "$t_bad"));
          assertEquals("1 two\nlines 1.50; 7 5\" nail 7.25; 8 fine 8.00", rows());
          assertEquals(
              "7 22P02 lots;café;2; 8 22P04 3,00;short; 9 23514 -4,00;refund;4; 10 22P04 5,00;\"open;5; 11 22P02 6.5;point;6",
              sql("SELECT _position, _code, _raw FROM $t_bad"));
          assertEquals(
              "\\x" + HexFormat.of().formatHex("lots;café;2".getBytes(charset)),
              sql("SELECT _bytes FROM $t_bad LIMIT 1"));
        });
  }

  @Test
  void goToTheStreamsOwnClause() throws Exception {
    sql("CREATE STREAM $t " + COLUMNS + " ELSE SIDE OUTPUT malformed INTO $t_own");
    assertSays("diverted 1", load(file("Report\n\nid;note;amount\n1;a;1,5\n2;b;-2,5\n")));
    assertEquals("5 2;b;-2,5", sql("SELECT _position, _raw FROM $t_own"));
  }

  @Test
  void failTheLoadAtTheFirstOfThem() throws Exception {
    sql("CREATE STREAM $t " + COLUMNS);
    assertRefused("line 7, column amount: .*\"lots\".*--malformed", file(DIRTY));
    assertEquals("", rows());
  }

  @Test
  void leaveNoStreamBehind() throws Exception {
    assertRefused("line 3: record has 3 fields, not 2", file("id,name\n1,a\n2,b,c\n3,d\n"));
    assertRefused("row of units", file("item,weight\n,kg\nnut,1\nbolt,2\n"));
    assertRefused(
        "--date-order",
        file("id,day\n" + "1,2026-01-01\n".repeat(70_000) + "2,03/04/2026"),
        "--malformed",
        "$t_bad");
    assertEquals("null null", sql("SELECT to_regclass('$t'), to_regclass('$t_bad')"));
  }

  @Test
  void aStrayByteSpoilsOnlyItsRecord() throws Exception {
    byte[] content = "id,name\n1,Zoë\n2,Zo?\n".getBytes(UTF_8);
    content[content.length - 2] = (byte) 0xeb;
    assertRefused("line 3.*--encoding", file(content));
    load(file(content), "--malformed", "$t_bad");
    assertEquals(
        "1 Zoë; 3 22021 2,Zo\\xeb",
        sql("SELECT * FROM $t; SELECT _position, _code, _raw FROM $t_bad"));
  }

  @Test
  void anOversizedRecordSpoilsOnlyItsLine() throws Exception {
    load(file("id,name\n1,a\n2," + "x".repeat(9 << 20) + "\n3,c\n"), "--malformed", "$t_bad");
    assertEquals("1 a; 3 c; 3 54000", sql("SELECT * FROM $t; SELECT _position, _code FROM $t_bad"));
  }

  @Test
  void inJson() throws Exception {
    sql("CREATE STREAM $t (id int CHECK (id > 0), note text DEFAULT 'none')");
    load(
        file("{\"id\": 1}\n\n{\"id\": 2,\n{\"ID\": -3}\n[4]\n{}\n{\"id\": 5, \"id\": 6}\n"),
        "--malformed",
        "$t_bad");
    load(
        file("[\n {\"id\": 7, \"note\": \"]\"},\n {\"id\":\n  8x},\n 9\n]"),
        "--malformed",
        "$t_bad");
    assertEquals("1 none; null none; 7 ]", rows());
    assertEquals(
        "3 {\"id\": 2,; 4 {\"ID\": -3}; 5 [4]; 7 {\"id\": 5, \"id\": 6}; 3 {\"id\":\n  8x}; 5 9",
        sql("SELECT _position, _raw FROM $t_bad"));
  }

  @Test
  void aFileThatIsCutShortLoadsNothing() throws Exception {
    assertRefused("never closed", file("[{\"id\": 1},"), "--malformed", "$t_bad");
    byte[] whole = TwinsTest.gzip("id\n1\n2\n");
    assertRefused("cut short", file(Arrays.copyOf(whole, whole.length - 6)));
    assertRefused("empty", file(""));
    assertRefused("workbook", file("PK\3\4"));
  }

  @Test
  void aLaterGzipMemberThatIsDamagedLoadsNothing() throws Exception {
    for (List<String> members :
        List.of(List.of("[{\"id\": 1}]", "\n"), List.of("id\n1\n", "2\n"))) {
      int second = TwinsTest.gzip(members.get(0)).length;
      byte[] whole = TwinsTest.gzip(members.get(0), members.get(1));
      for (int kept : List.of(second + 1, second + 9, second + 11, whole.length - 1)) {
        assertRefused("cut short", file(Arrays.copyOf(whole, kept)));
      }
      for (int at : List.of(second, second + 2, whole.length - 6)) {
        byte[] damaged = whole.clone();
        damaged[at] ^= 1;
        assertRefused("damaged", file(damaged));
      }
    }
    byte[] whole = TwinsTest.gzip("id\n1\n", "", "2\n");
    load(file(Arrays.copyOf(whole, whole.length + 100_000)));
    assertEquals("1; 2", rows());
  }

  @Test
  void severalFilesAreOneCommitAndPositionsNameThem() throws Exception {
    Path first = file("id,Unit Price\n1,5\n");
    Path second = file("UnitPrice;id\n2,5;2\n3\n4;4\n");
    assertRefused(Pattern.quote(second + ", line 3"), first, second.toString());
    load(first, second.toString(), "--malformed", "$t_bad");
    assertEquals("1 5; 2 2.5; 4 4", rows());
    assertEquals(second + ":3", sql("SELECT _position FROM $t_bad"));
  }
}
