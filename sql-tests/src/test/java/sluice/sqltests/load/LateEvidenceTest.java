package sluice.sqltests.load;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * The last line of a file counts as much as the first, also beyond the sample and the first parcel.
 */
class LateEvidenceTest extends LoadTest {
  private static final int ROWS = 70_000;

  private static String withLast(String usual, String last) {
    return "id;value\n" + ("1;" + usual + "\n").repeat(ROWS) + "2;" + last + "\n";
  }

  private void assertLoads(Path file, String type, String usual, String last) throws Exception {
    takeName();
    load(file);
    assertEquals("id bigint; value " + type, columns());
    assertEquals(
        usual + " " + ROWS + "; " + last + " 1",
        sql("SELECT value, count(*) FROM $t GROUP BY id, value ORDER BY id"));
  }

  @Test
  void changesAType() throws Exception {
    assertLoads(file(withLast("12345", "007")), "text", "12345", "007");
    assertLoads(file(withLast("12345", "2.5")), "numeric", "12345", "2.5");
    assertLoads(
        file(withLast("12345", "9223372036854775808")), "numeric", "12345", "9223372036854775808");
    assertLoads(
        file(withLast("2026-01-01", "2026-01-01 10:00")),
        "timestamp without time zone",
        "2026-01-01 00:00:00",
        "2026-01-01 10:00:00");
  }

  @Test
  void settlesAnOrderOrAMark() throws Exception {
    assertLoads(
        file(TwinsTest.gzip(withLast("03/04/2026", "13/04/2026"))),
        "date",
        "2026-04-03",
        "2026-04-13");
    assertLoads(file(withLast("1.234", "0,5")), "numeric", "1234", "0.5");
  }

  @Test
  void upsetsACustom() throws Exception {
    assertLoads(file(withLast("03.04.2026", "04.13.2026")), "date", "2026-03-04", "2026-04-13");
  }

  @Test
  void changesTheEncoding() throws Exception {
    assertLoads(file(withLast("plain", "café").getBytes("windows-1252")), "text", "plain", "café");
  }

  @Test
  void addsAKey() throws Exception {
    load(file("{\"id\": 1}\n".repeat(ROWS) + "{\"id\": 2, \"extra\": [1]}"));
    assertEquals("id bigint; extra jsonb", columns());
    assertEquals((ROWS + 1) + " 1", sql("SELECT count(*), count(extra) FROM $t"));
  }

  @Test
  void raisesADoubt() throws Exception {
    assertRefused("line " + (ROWS + 2) + ".*--decimal", file(withLast("12345", "1,234")));
    assertEquals("null", sql("SELECT to_regclass('$t')"));
  }

  @Test
  void failsTheLoadOrIsDiverted() throws Exception {
    sql("CREATE STREAM $t (id int, value int CHECK (value > 0))");
    Path file = file(withLast("12345", "-1"));
    assertRefused("line " + (ROWS + 2) + ":.*check constraint", file);
    assertEquals("", rows());
    assertSays("Loaded " + ROWS + " rows.*diverted 1 ", load(file, "--malformed", "$t_bad"));
    assertEquals(
        ROWS + "; " + (ROWS + 2) + " 2;-1",
        sql("SELECT count(*) FROM $t; SELECT _position, _raw FROM $t_bad"));
  }

  @Test
  void recordsSurviveEveryCutOfTheWindow() throws Exception {
    Random random = new Random(1);
    StringBuilder file = new StringBuilder("id,value\r\n");
    StringJoiner expected = new StringJoiner("; ");
    for (int id = 0; id < ROWS; id++) {
      String value =
          "v"
              + random
                  .ints(random.nextInt(20), 0, 7)
                  .mapToObj(index -> "a\",\r\né\\".substring(index, index + 1))
                  .collect(Collectors.joining());
      file.append(id).append(",\"").append(value.replace("\"", "\"\"")).append("\"\r\n");
      expected.add(id + " " + value);
    }
    load(file(file.toString()));
    assertTrue(expected.toString().equals(rows()));
  }
}
