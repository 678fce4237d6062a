package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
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
}
