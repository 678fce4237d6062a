package sluice.connectors;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import sluice.values.error.SqlException;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

class CopyOptionsTest {
  private static final List<Field> FIELDS =
      List.of(new Field("a", SqlType.TEXT), new Field("b", SqlType.TEXT));

  @Test
  void theEscapeFollowsTheQuote() {
    assertEquals(
        '\'', CopyOptions.forInput(Map.of("format", "csv", "quote", "'"), FIELDS).escape());
  }

  @Test
  void aStarForcesEveryColumn() {
    assertEquals(
        Set.of(0, 1),
        CopyOptions.forOutput(
                Map.of("format", "csv", "force_quote", "*"), List.of(FIELDS.get(0), FIELDS.get(0)))
            .forceQuote());
  }

  @Test
  void optionsThatCannotApplyAreRefused() {
    assertEquals("42601", refusal(Map.of("seperator", ";")));
    assertEquals("22023", refusal(Map.of("format", "xml")));
    assertEquals("22023", refusal(Map.of("encoding", "klingon")));
    assertEquals("22023", refusal(Map.of("format", "csv", "delimiter", "\"")));
    assertEquals("0A000", refusal(Map.of("quote", "'")));
    assertEquals("0A000", refusal(Map.of("delimiter", "ab")));
    assertEquals("0A000", refusal(Map.of("format", "json", "header", "true")));
    assertEquals("0A000", refusal(Map.of("format", "csv", "force_quote", "a")));
    assertEquals("42601", refusal(Map.of("format", "binary", "null", "x")));
    assertEquals("42P10", refusal(Map.of("format", "csv", "force_null", "c")));
  }

  private static String refusal(Map<String, String> options) {
    return assertThrows(SqlException.class, () -> CopyOptions.forInput(options, FIELDS))
        .state()
        .code();
  }
}
