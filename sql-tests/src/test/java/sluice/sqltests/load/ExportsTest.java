package sluice.sqltests.load;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Money, the times of logs, and other habits of programs that export files. */
class ExportsTest extends LoadTest {
  @Test
  void moneyIsANumber() throws Exception {
    String report =
        load(
            file(
                "usd,whole,eur\n$9.50,\"$1,200\",\"12,50 €\"\n($36.70),-$5,\"-1.200,00 €\"\n$ -,$(7),3 €\n"));
    assertEquals("usd numeric; whole numeric; eur numeric", columns());
    assertEquals("9.50 1200 12.50; -36.70 -5 -1200.00; 0 -7 3", rows());
    assertSays("amounts in \\$: usd, whole.*amounts in €: eur", report);
    takeName();
    load(file("item,price\nsofa,1.200 €\nlamp,35 €\n"));
    assertEquals("sofa 1200; lamp 35", rows());
  }

  @Test
  void currenciesAreNeverMixed() throws Exception {
    Path mixed = file("id,price\n1,$5.00\n2,£6.00\n");
    assertSays(
        "kept as text because of the currencies of \"\\$5.00\" on line 2 and \"£6.00\" on line 3",
        load(mixed));
    assertEquals("1 $5.00; 2 £6.00", rows());
    takeName();
    sql("CREATE STREAM $t (id int, price numeric)");
    assertRefused("several currencies", mixed);
    takeName();
    load(file("id,price\n1,$5.00\n"), file("id,price\n2,£6.00\n").toString());
    assertEquals("id bigint; price text", columns());
  }

  @Test
  void timesOfLogsAreTimes() throws Exception {
    load(
        file(
            """
            ctime|web|java|log4j|east
            Tue Feb  3 04:47:44 2026|[03/Feb/2026:04:47:44 -0100]|Tue Feb 03 04:47:44 CET 2026|2026-02-03 04:47:44,250|2026-02-03 04:47 UTC+2
            """));
    assertEquals(
        "2026-02-03 04:47:44 2026-02-03 05:47:44+00 2026-02-03 03:47:44+00 2026-02-03 04:47:44.25 2026-02-03 02:47:00+00",
        rows());
  }

  @Test
  void aRowMayLackTheTrailingDelimiterButNotAField() throws Exception {
    load(file("a,b,c,\n1,x,5,\n2,y,6\n3,z,7,\n"));
    assertEquals("1 x 5; 2 y 6; 3 z 7", rows());
    assertRefused("has 3 fields", file("a,b,c,\n1,x,5,\n2,6,\n3,z,7,\n"));
  }

  @Test
  void theValuesThatMakeAColumnTextAreNamed() throws Exception {
    assertSays(
        "kept as text because of \"tbd\" on line 2, \"\\?\" on line 5 and 1 more: size\n",
        load(file("name,size\na,tbd\nb,1\nc,2\nd,?\n7,3\nf,tbd\n")));
  }

  @Test
  void jsonIsReadAsCopyReadsIt() throws Exception {
    sql("CREATE STREAM $t (order_id int, due date)");
    load(
        file("{\"orderId\": 1, \"due\": 20494}\n{\"payload\": {\"order_id\": 2}}\n"),
        "--malformed",
        "$t_bad");
    assertEquals("1 2026-02-10", rows());
    assertSays("^2 .*envelope", sql("SELECT _position, _error FROM $t_bad"));
  }
}
