package sluice.sqltests.load;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Where a file can be read in two ways, the load stops, and the flag that it names settles it. */
class AmbiguityTest extends LoadTest {
  private void assertNeeds(String content, String expected, String... options) throws Exception {
    assertNeeds(file(content), expected, options);
  }

  private void assertNeeds(Path file, String expected, String... options) throws Exception {
    takeName();
    assertRefused(options[0], file);
    assertEquals("null", sql("SELECT to_regclass('$t')"));
    load(file, options);
    assertEquals(expected, rows());
  }

  @Test
  void dates() throws Exception {
    assertNeeds("id,day\n1,03/04/2026\n", "1 2026-04-03", "--date-order", "dmy");
    assertNeeds("id,day\n1,03/04/2026 1:05 PM\n", "1 2026-03-04 13:05:00", "--date-order", "mdy");
    assertNeeds("id,day\n1,24/01/31\n", "1 2024-01-31", "--date-order", "ymd");
    takeName();
    assertRefused(
        "\"04/13/2026\" on line 3.*--date-order", file("id,day\n1,13/04/2026\n2,04/13/2026\n"));
  }

  @Test
  void numbers() throws Exception {
    assertNeeds("id;n\n1;1.234\n", "1 1234", "--decimal", "comma");
    assertNeeds("id;n\n1;1,234\n", "1 1.234", "--decimal", "comma");
    assertNeeds("id,n\n1,\"1,234\"\n", "1 1234", "--decimal", "point");
    assertNeeds("id\tn\n1\t950\n2\t1.234\n", "1 950; 2 1234", "--decimal", "comma");
  }

  @Test
  void otherColumnsSettleADoubt() throws Exception {
    load(file("a;b;c;d\n1.234;0,5;03/04/2026;25/04/2026\n"));
    assertEquals("1234 0.5 2026-04-03 2026-04-25", rows());
  }

  @Test
  void codePages() throws Exception {
    for (String[] page :
        new String[][] {
          {"1250", "Łódź", "Gdańsk"},
          {"1250", "Dvořák", "Kočka"},
          {"1251", "Москва", "Омск"},
          {"1254", "Iğdır", "Muş"},
          {"1253", "Αθήνα", "Χίος"}
        }) {
      assertNeeds(
          file(("id,name\n1," + page[1] + "\n2," + page[2]).getBytes("windows-" + page[0])),
          "1 " + page[1] + "; 2 " + page[2],
          "--encoding",
          "WIN" + page[0]);
    }
    assertNeeds(
        file("id,name\n1,東京\n2,大阪".getBytes("windows-31j")), "1 東京; 2 大阪", "--encoding", "SJIS");
    takeName();
    load(file("id,name\n1,Genève – 5 €\n2,São João “Peña” £3".getBytes("windows-1252")));
    assertEquals("1 Genève – 5 €; 2 São João “Peña” £3", rows());
  }

  @Test
  void layouts() throws Exception {
    assertNeeds("1,a\n2,b\n", "1 a; 2 b", "--no-header");
    assertNeeds("name,10\na,5\n", "a 5", "--header");
    assertNeeds("a,b|c\nx,y|z\n", "x,y z", "--delimiter", "|");
    assertNeeds("People\nname,city\nAna,Oslo\n", "Ana Oslo", "--skip", "1");
    assertNeeds("name\nDoe, Jo\nRoe, Al\n", "Doe, Jo; Roe, Al", "--delimiter", "none");
    assertNeeds("item,n\nnut,1\nbolt,2\nTotal,3\n", "nut 1; bolt 2", "--totals", "skip");
    assertNeeds("item,n\nShell,1\nTotal,3\n", "Shell 1; Total 3", "--totals", "keep");
  }

  @Test
  void quotes() throws Exception {
    assertNeeds("id,note\n1,\"say \\\"hi\\\"\"\n", "1 say \"hi\"", "--escape", "\\");
    assertNeeds("id\tnote\n1\t\"Big\" Al\n2\tJo\n", "1 \"Big\" Al; 2 Jo", "--quote", "none");
  }

  @Test
  void aFieldThatMayBeAColumnUnderAnotherName() throws Exception {
    sql("CREATE STREAM $t (id int, amount numeric)");
    Path file = file("id,remark,price\n1,x,2.5\n");
    assertRefused("\"price\".*\"amount\".*--columns", file);
    assertRefused("\"amuont\"", file, "--columns", "id,,amuont");
    assertRefused("twice", file("id,amount,Amount\n1,2,3\n"));
    load(file, "--columns", "id,,amount");
    assertSays("not loaded: \"remark\"", load(file("id,remark,amount\n2,x,3\n")));
    assertEquals("1 2.5; 2 3", rows());
  }

  @Test
  void epochsAreNeverGuessed() throws Exception {
    sql("CREATE STREAM $t (at timestamptz)");
    for (Path file : List.of(file("{\"at\": 1767225600500}"), file("at\n1767225600500"))) {
      assertRefused("--epoch", file);
      assertRefused("out of range", file, "--epoch", "seconds");
      load(file, "--epoch", "milliseconds");
    }
    assertEquals("2026-01-01 00:00:00.5+00; 2026-01-01 00:00:00.5+00", rows());
  }
}
