package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sluice.values.Lists;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

class JsonDecodingTest {
  private static final Decoding JSON = Decoding.of("format", "json");

  @Test
  void keysMatchExactlyBeforeTheyMatchInAnotherCase() {
    assertEquals(
        List.of("1|a", "2|b", "3|c", "4|default", "5|<null>"),
        JSON.rows(
            """
        {"id": 1, "note": "a"}
        {"NOTE": "b", "extra": {"id": [9, "}"]}, "i\\u0064": "2"}

        {"id": 3, "note": "c", "Note": "not this"}
          { "id" : 4 }\r
        {"id":5,"note":null}"""));
  }

  @Test
  void stringsAreUnescaped() {
    assertEquals(
        List.of("1|\"\\/\n\té€😀"),
        JSON.rows("{\"id\":1,\"note\":\"\\\"\\\\\\/\\n\\t\\u00e9\\u20ac\\ud83d\\ude00\"}"));
  }

  @Test
  void numbersStayExactAndNestedValuesKeepTheirShape() {
    List<Field> fields =
        List.of(
            new Field("big", SqlType.BIGINT),
            new Field("exact", SqlType.NUMERIC),
            new Field("doc", SqlType.JSONB),
            new Field("tags", SqlType.arrayOf(SqlType.TEXT)),
            new Field("at", SqlType.TIMESTAMPTZ));
    assertEquals(
        List.of(
            "9007199254740993|0.10000000000000000000001|\"s\"|{\"a,\\\"b\",NULL,3}|2026-01-01 08:00:00+00"),
        Decoding.of(fields, "format", "json")
            .rows(
                """
        {"big":9007199254740993,"exact":0.10000000000000000000001,"doc":"s","tags":["a,\\"b",null,3],"at":"2026-01-01T10:00:00+02:00"}"""));
  }

  @Test
  void aNumberIsATimeOnlyInANamedUnit() {
    List<Field> fields = List.of(new Field("at", SqlType.TIMESTAMP));
    assertTrue(
        Decoding.of(fields, "format", "json")
            .failure("{\"at\":20260101}")
            .hint()
            .contains("EPOCH"));
    assertEquals(
        List.of("2026-01-01 00:00:00.5"),
        Decoding.of(fields, "format", "json", "epoch", "seconds").rows("{\"at\":1767225600.5}"));
    Decoding millis = Decoding.of(fields, "format", "json", "epoch", "milliseconds");
    assertEquals(List.of("2026-01-01 00:00:00.123"), millis.rows("{\"at\":1767225600123}"));
    assertEquals(SqlState.DATETIME_FIELD_OVERFLOW, millis.failure("{\"at\":1e999999999}").state());
  }

  @Test
  void eachBrokenLineIsDivertedAlone() {
    List<String> broken =
        List.of(
            "{\"id\": 12zz}",
            "{\"id\": 1,",
            "{\"id\": 01}",
            "[1]",
            "{\"id\": 1} x",
            "{\"id\": 1.5}",
            "{\"note\": \"open}",
            "{\"note\": \"\\q\"}",
            "{\"note\": \"\\ud83d\"}",
            "{\"x\": nul}",
            "{id: 1}",
            "{\"id\": 1,}",
            "{\"x\": \"\\u12\"}");
    for (String line : broken) {
      Loaded loaded = JSON.diverting("{\"id\":1}\n" + line + "\n{\"id\":3}\n");
      assertEquals(List.of("1|default", "3|default"), loaded.rows);
      assertEquals(List.of("2 22P02 " + line), loaded.diverted);
    }
  }

  @Test
  void nestingHasALimit() {
    byte[] deep = ("{\"x\":" + "[".repeat(100_000)).getBytes(UTF_8);
    assertEquals(
        SqlState.STATEMENT_TOO_COMPLEX,
        assertThrows(SqlException.class, () -> JSON.read(deep, deep.length, false)).state());
  }

  private static Decoding column(SqlType type, String... options) {
    return Decoding.of(
        List.of(new Field("v", type)),
        Lists.concat(List.of("format", "json"), List.of(options)).toArray(String[]::new));
  }

  private static String read(Decoding column, String json) {
    return column.rows("{\"v\":" + json + "}").get(0);
  }

  @Test
  void aKeyMayMarkItsWordsInAnotherWay() {
    Decoding orders =
        Decoding.of(
            Stream.of("order_id", "id", "ab_c", "a_bc", "größe_cm")
                .map(name -> new Field(name, SqlType.INTEGER))
                .toList(),
            "format",
            "json");
    assertEquals(
        List.of(
            "1|<null>|<null>|<null>|2",
            "3|<null>|<null>|<null>|<null>",
            "4|<null>|<null>|5|<null>"),
        orders.rows(
            """
            {"orderId": 1, "_id": 9, "GrößeCm": 2}
            {"Order-ID": 9, "ORDER_ID": 3, "orderId": 9}
            {"order_id": 4, "orderId": 9, "abc": 9, "A_BC": 5}"""));
  }

  @Test
  void anObjectThatNamesNoColumnIsMalformed() {
    assertEquals(List.of("<null>|default"), JSON.rows("{}"));
    assertEquals(List.of("1 22P04 {\"x\":1}"), JSON.diverting("{\"x\":1}").diverted);
    assertNull(JSON.failure("{\"x\":{\"y\":1}}").hint());
    assertTrue(
        JSON.failure("{\"payload\":{\"before\":null,\"after\":{\"id\":1}}}")
            .hint()
            .contains("\"payload.after\""));
    assertTrue(
        JSON.failure("{\"Message\":\"{\\\"id\\\":1}\"}")
            .hint()
            .contains("text column \"Message\""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"2026-02-10T12:00:00+02:00\"",
        "\"2026-02-10T12:00+02\"",
        "\"2026-02-10 18:00:00 GMT+08:00\"",
        "\"2026-02-10 12:00:00 UTC+2\"",
        "\"2026-02-10 04:30:00 gmt-5:30\"",
        "\"2026-02-10 02:00:00 Etc/GMT+8\"",
        "\"2026-02-10 11:00:00,000+0100\"",
        "\"2026-02-10T11:00+01:00[Europe/Paris]\"",
        "\"Tue Feb 10 11:00:00 CET 2026\"",
        "\"Feb 10, 2026, 10:00:00\u202fAM\"",
        "[2026, 2, 10, 10, 0]",
        "\"2026-02-10 11:00:00.000000001 +0100 CET m=+0.000012345\"",
        "\"2026-02-10 13:00:00 +0300 +03\"",
        "\"10/Feb/2026:03:00:00 -0700\"",
        "\"[10/Feb/2026:10:00:00 +0000]\"",
        "\"2026/02/10 10:00:00\"",
        "\"Tue, 10 Feb 2026 10:00:00 GMT\"",
        "\"Tuesday, 10-Feb-26 10:00:00 GMT\"",
        "\"Tue Feb 10 2026 18:00:00 GMT+0800 (China Standard Time)\"",
        "\"1770717600000000000\"",
        "1770717600000000000",
        "1.7707176e18"
      })
  void aTimeIsReadAsItsProducerMeantIt(String json) {
    assertEquals(
        "2026-02-10 10:00:00", read(column(SqlType.TIMESTAMP, "epoch", "nanoseconds"), json));
    assertEquals(
        "2026-02-10 10:00:00+00", read(column(SqlType.TIMESTAMPTZ, "epoch", "nanoseconds"), json));
  }

  @Test
  void aNumberInAStringIsNoDistantYear() {
    assertTrue(
        column(SqlType.TIMESTAMP).failure("{\"v\":\"1770710101\"}").hint().contains("EPOCH"));
    assertTrue(
        column(SqlType.TIMESTAMP, "epoch", "seconds")
            .failure("{\"v\":1770717600000}")
            .hint()
            .contains("As seconds"));
  }

  @Test
  void aSmallWholeNumberIsADayInAnyUnit() {
    Decoding dates = column(SqlType.DATE, "epoch", "milliseconds");
    for (String json :
        List.of("20494", "\"20494\"", "\"20260210\"", "1770717600000", "[2026,2,10]")) {
      assertEquals("2026-02-10", read(dates, json));
    }
    assertEquals("1969-12-31", read(column(SqlType.DATE), "-1"));
    assertEquals("1970-01-01", read(dates, "200000"));
  }

  @Test
  void anIntegerMayHaveBeenAFloat() {
    assertEquals(
        "{3,-30,300,0,7}",
        read(column(SqlType.arrayOf(SqlType.INTEGER)), "[3.0, -30.00, 3e2, 0.0, \"7.0\"]"));
    for (String json : List.of("3.5", "3.01", "25e-1", "\".0\"")) {
      assertEquals(
          SqlState.INVALID_TEXT_REPRESENTATION,
          column(SqlType.INTEGER).failure("{\"v\":" + json + "}").state());
    }
  }

  @Test
  void bytesAreInBase64OnRequest() {
    Decoding bytes = column(SqlType.BYTEA, "bytes", "base64");
    assertEquals("\\xfbff", read(bytes, "\"+/8=\""));
    assertEquals("\\xfbff", read(bytes, "\"-_8\""));
    assertEquals(
        "invalid Base64: \"a b!\" (column v)", bytes.failure("{\"v\":\"a b!\"}").explanation());
    assertEquals("\\x41514944", read(column(SqlType.BYTEA), "\"AQID\""));
  }
}
