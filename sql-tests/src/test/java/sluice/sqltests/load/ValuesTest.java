package sluice.sqltests.load;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What becomes of names and values. */
class ValuesTest extends LoadTest {
  @Test
  void typesLoseNothing() throws Exception {
    load(
        file(
            """
        zip,phone,ip,version,big,flag,count,country,at,none
        007,+4915112345,192.168.100.200,1.2.10,12345678901234567890123,TRUE,NA,NA,2026-01-01T10:00+0530,
        120,+4915112346,192.168.100.201,1.3.11,1,false,3,NO,2026-01-01T10:00:00Z,
        """));
    assertEquals(
        "zip text; phone text; ip text; version text; big numeric; flag boolean; count bigint; country text; at timestamp with time zone; none text",
        columns());
    assertEquals(
        "007 +4915112345 192.168.100.200 1.2.10 12345678901234567890123 t null NA 2026-01-01 04:30:00+00 null",
        sql("SELECT * FROM $t LIMIT 1"));
  }

  @Test
  void anEmptyTextAmongNumbersIsKeptUnlessTheWriterQuotesFreely() throws Exception {
    load(file("id,size\n1,\"\"\n2,40\n"));
    assertEquals("1 ; 2 40", rows());
    takeName();
    load(file("\"id\",\"size\"\n1,\"\"\n2,40\n"));
    assertEquals("1 null; 2 40", rows());
  }

  @Test
  void aFractionNeedsNoLeadingZero() throws Exception {
    load(file("a;b\n.125;-\n-.5;.\n"));
    assertEquals("0.125 -; -0.5 .", rows());
  }

  @Test
  void jsonStaysExact() throws Exception {
    load(
        file(
            "{\"n\": 9007199254740993, \"d\": 0.10000000000000000001, \"code\": \"12\", \"doc\": {\"a\": [1.50]}, \"s\": \" \\n\"}"));
    assertEquals("n bigint; d numeric; code text; doc jsonb; s text", columns());
    assertEquals("9007199254740993 0.10000000000000000001 12 {\"a\": [1.50]}  \n", rows());
  }

  @Test
  void namesAreOnlyText() throws Exception {
    Path file =
        file("select,\"a\"\"); DROP TABLE x; --\",Größe (cm),A,a,,_offset,%\n1,2,3,4,5,6,7,8\n");
    load(file);
    load(file);
    assertEquals(
        "select; a_drop_table_x; größe_cm; a; a_2; column6; _offset_2; %",
        columns().replace(" bigint", ""));
    assertEquals("1 2 3 4 5 6 7 8; 1 2 3 4 5 6 7 8", rows());
    for (String name : List.of("my \"file\"; --", "Public.\"Odd\"")) {
      assertEquals(
          0,
          run(
                  Map.of(),
                  "load",
                  file("id\n1\n").toString(),
                  "--into",
                  name,
                  "--port",
                  String.valueOf(server.port()))
              .status());
    }
    assertEquals("1; 1", sql("SELECT * FROM \"my \"\"file\"\"; --\"; SELECT * FROM \"Odd\""));
  }

  @Test
  void textIsKept() throws Exception {
    load(file("note\n\\.\n\"\"\n\" a \"\n b \nNULL\n"));
    load(file("note\n c \n-\n"), "--keep-spaces", "--null", "-");
    assertEquals("\\.; ;  a ; b; NULL;  c ; null", rows());
  }

  @Test
  void valuesFitTheColumnsOfATable() throws Exception {
    sql(
        "CREATE TABLE $t (id int PRIMARY KEY, \"At\" timestamp, f float8, source text DEFAULT 'file', twice int GENERATED ALWAYS AS (id * 2) STORED)");
    load(
        file("id,at,f,twice\n1.0,2026-01-01T10:00:00+02:00,NaN,0\n002,2026-01-01 10:00,1E+2,0\n"),
        "--time-zone",
        "+01:00");
    assertEquals(
        "1 2026-01-01 09:00:00 NaN file 2; 2 2026-01-01 10:00:00 100 file 4",
        sql("SELECT * FROM $t ORDER BY id"));
    assertRefused("line 2.*duplicate", file("id\n1\n"));
  }

  @Test
  void timesWithoutAZoneAreInTheOneNamed() throws Exception {
    sql("CREATE STREAM $t (at timestamptz)");
    Path file = file("at\n2026-01-01 10:00\n");
    load(file);
    load(file, "--time-zone", "+05:30");
    load(file, "--time-zone", "America/New_York");
    assertEquals("2026-01-01 10:00:00+00; 2026-01-01 04:30:00+00; 2026-01-01 15:00:00+00", rows());
  }

  @Test
  void aFileWithoutAHeaderFillsColumnsInOrder() throws Exception {
    sql("CREATE STREAM $t (id int, name text)");
    assertSays("no header", load(file("1,name\n2,b\n")));
    assertEquals("1 name; 2 b", rows());
  }

  @Test
  void aRowOfDataIsNeverTakenForATitle() throws Exception {
    sql("CREATE STREAM $t (id int, name text)");
    assertRefused("--skip", file("1,a\nid,name\n2,b\n"));
  }
}
