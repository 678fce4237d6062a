package sluice.sqltests.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.TestFactory;

/** The same three rows, saved in many ways, load alike without any flag. */
class TwinsTest extends LoadTest {
  private static final String CLEAN =
      """
      order_id,customer,amount,placed
      1,Zoë Müller,1234.50,2026-04-03
      2,Ana,-7.25,2026-04-13
      3,,12.00,2026-12-01
      """;
  private static final String JSON =
      """
      {"order_id": 1, "customer": "Zoë Müller", "amount": 1234.50, "placed": "2026-04-03"}
      {"order_id": 2, "customer": "Ana", "amount": -7.25, "placed": "2026-04-13"}
      {"order_id": 3, "customer": null, "amount": 12.00, "placed": "2026-12-01"}
      """;
  private static final String ROWS =
      "1 Zoë Müller 1234.50 2026-04-03; 2 Ana -7.25 2026-04-13; 3 null 12.00 2026-12-01";

  static Stream<Named<byte[]>> twins() throws IOException {
    String semicolons = CLEAN.replace(',', ';');
    String european = semicolons.replace('.', ',');
    return Stream.of(
        twin("clean", CLEAN),
        twin("byte-order mark", "\ufeff" + CLEAN),
        Named.of(
            "UTF-16 with tabs",
            ("\ufeff" + CLEAN.replace(',', '\t').replace("\n", "\r\n"))
                .getBytes(StandardCharsets.UTF_16LE)),
        Named.of("UTF-16 without a mark", CLEAN.getBytes(StandardCharsets.UTF_16BE)),
        Named.of("Windows-1252", CLEAN.getBytes("windows-1252")),
        Named.of("gzip in two members", gzip(CLEAN.substring(0, 50), CLEAN.substring(50))),
        twin("CR", CLEAN.replace('\n', '\r')),
        twin("CR CR LF", CLEAN.replace("\n", "\r\r\n")),
        twin("no last line end", CLEAN.strip()),
        twin("pipes", CLEAN.replace(',', '|')),
        twin("sep line", "sep=;\n" + semicolons),
        twin("all quoted", CLEAN.replace(",", "\",\"").replaceAll("(?m)^.+$", "\"$0\"")),
        twin("padded", CLEAN.replace(",", " , ").replace("Ana", "\"Ana\"")),
        twin("trailing separators", CLEAN.replace("\n", ",\n")),
        twin("trailing separators below the header", CLEAN.replaceAll("(\\d)\n", "$1,\n")),
        twin("blank rows", "\n" + CLEAN.replace("\n2", "\n\n  \n,,,\n2") + ",,,\n\n"),
        twin("title", "Orders\n" + CLEAN),
        twin("padded title", "Orders of April,,,\n,,,\n" + CLEAN),
        twin("title with a comma", "Orders, April\n\n" + european),
        twin("export details", "Exported,2026-12-02\nRows,3\n\n" + CLEAN),
        twin("comments", "# Exported: today\n# Source: shop\n" + CLEAN),
        twin("group names", "Who,,What,\n" + CLEAN),
        twin("joined files", CLEAN.replace("\n3", "\n\ufefforder_id,customer,amount,placed\n3")),
        twin("header in words", CLEAN.replace("order_id,customer", "Order ID, CUSTOMER ")),
        twin("other order", CLEAN.replaceAll("(?m)^(.*?),(.*)$", "$2,$1")),
        twin("decimal commas", european),
        twin("thousands points", european.replace("1234", "1.234")),
        twin("thousands spaces", european.replace("1234", "1\u00a0234")),
        twin("thousands commas", CLEAN.replace("1234.50", "\"1,234.50\"")),
        twin("brackets", CLEAN.replace("-7.25", "(7.25)")),
        twin("trailing minus", CLEAN.replace("-7.25", "7.25-")),
        twin("minus sign", CLEAN.replace("-7.25", "\u22127.25")),
        twin("day first", dates("$3/$2/$1")),
        twin("month first", dates("$2/$3/$1")),
        twin("dots", dates("$3.$2.$1")),
        twin("year first", dates("$1/$2/$3")),
        twin(
            "month names",
            CLEAN
                .replace("2026-04-03", "3 Apr 2026")
                .replace("2026-04-13", "\"April 13, 2026\"")
                .replace("2026-12-01", "01-DEC-26")),
        twin("JSON Lines", JSON),
        twin("JSON array", "[" + JSON.strip().replace('\n', ',') + "]"),
        twin(
            "indented array",
            "[\n" + JSON.strip().replace("\n", ",\n").replace(", ", ",\n    ") + "\n]\n"),
        twin(
            "indented objects",
            JSON.replace("{", "{\n  ").replace(", ", ",\n  ").replace("}", "\n}")),
        twin(
            "JSON keys in words",
            JSON.replace("{\"order_id\": 2", "{\"Order ID\": 2")
                .replace("\"customer\": null, ", "")),
        twin(
            "JSON with escapes",
            JSON.replace("ë", "\\u00eb")
                .replaceAll("(\\d{4})-(\\d\\d)-(\\d\\d)", "$3\\\\/$2\\\\/$1")),
        Named.of("JSON in UTF-16", JSON.getBytes(StandardCharsets.UTF_16)));
  }

  @TestFactory
  Stream<DynamicTest> eachMakesTheSameStreamAndFillsAnExistingOne() throws IOException {
    return DynamicTest.stream(
        twins(),
        content -> {
          takeName();
          load(file(content));
          assertEquals(ROWS, sql("SELECT order_id, customer, amount, placed FROM $t"));
          assertEquals(
              Set.of("order_id bigint", "customer text", "amount numeric", "placed date"),
              Set.of(columns().split("; ")));
          takeName();
          sql("CREATE STREAM $t (order_id int, customer text, amount numeric(8,2), placed date)");
          load(file(content));
          assertEquals(ROWS, rows());
        });
  }

  private static String dates(String replacement) {
    return CLEAN.replaceAll("(\\d{4})-(\\d\\d)-(\\d\\d)", replacement);
  }

  private static Named<byte[]> twin(String name, String text) {
    return Named.of(name, text.getBytes(UTF_8));
  }

  static byte[] gzip(String... members) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (String member : members) {
      try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
        out.write(member.getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }
}
