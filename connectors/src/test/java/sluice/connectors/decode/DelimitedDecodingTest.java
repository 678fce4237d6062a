package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

class DelimitedDecodingTest {
  private static final Decoding CSV = Decoding.of("format", "csv");
  private static final Decoding TEXT = Decoding.of();

  @Test
  void csvTellsNullFromEmptyAndTakesQuotesAnywhere() {
    assertEquals(
        List.of("1|<null>", "2|", "3|a,\"b\"", "4|x\r\ny", "5|ab,cd", "6|größe 😀", "7|\t"),
        CSV.rows("1,\n2,\"\"\n\"3\",\"a,\"\"b\"\"\"\n4,\"x\r\ny\"\n5,a\"b,c\"d\n6,größe 😀\n7,\t"));
  }

  @Test
  void csvOptionsChangeTheSpecialCharacters() {
    assertEquals(
        List.of("1|it's \\ \\x", "2|<null>", "3|NA"),
        Decoding.of("format", "csv", "delimiter", ";", "quote", "'", "escape", "\\", "null", "NA")
            .rows("1;'it\\'s \\\\ \\x'\n2;NA\n3;'NA'\n"));
    assertEquals(
        List.of("1|"), Decoding.of("format", "csv", "force_not_null", "note").rows("1,\n"));
    assertEquals(
        List.of("1|<null>"), Decoding.of("format", "csv", "force_null", "note").rows("1,\"\"\n"));
  }

  @Test
  void textUndoesEscapes() {
    assertEquals(
        List.of("1|<null>", "2|\\N", "3|a\tb\nAB?", "4|x\ny\tz", "5|"),
        TEXT.rows("1\t\\N\n2\t\\\\N\n3\ta\\tb\\n\\101\\x42\\?\n4\tx\\\ny\\\tz\n5\t\n"));
    assertEquals(SqlState.CHARACTER_NOT_IN_REPERTOIRE, TEXT.failure("1\ta\\0b\n").state());
  }

  @Test
  void anyLineEndAndAByteOrderMarkGiveTheSameRows() {
    for (String end : List.of("\n", "\r\n", "\r")) {
      assertEquals(List.of("1|a", "2|b"), CSV.rows("\ufeff1,a" + end + "2,b"));
      assertEquals(List.of("1|a", "2|b"), TEXT.rows("1\ta" + end + "2\tb" + end));
    }
    assertEquals(List.of("1|a", "2|b", "3|c"), CSV.rows("1,a\r\n2,b\n3,c\r\n"));
  }

  @Test
  void aStrayCarriageReturnDoesNotCutARecord() {
    Loaded loaded = CSV.diverting("1,a\n2,b\rc\n3,d\n");
    assertEquals(List.of("1|a", "3|d"), loaded.rows);
    assertEquals(List.of("2 22P04 2,b\rc"), loaded.diverted);
  }

  @Test
  void theEndMarkerEndsTheData() {
    assertEquals(List.of("1|a"), TEXT.rows("1\ta\n\\.\n2\tb\n"));
    assertEquals(List.of("1|\n\\.\n"), CSV.rows("1,\"\n\\.\n\"\n\\."));
  }

  @Test
  void aHeaderIsSkippedOrMatched() {
    assertEquals(
        List.of("1|a"), Decoding.of("format", "csv", "header", "true").rows("whatever\n1,a\n"));
    Decoding matching = Decoding.of("format", "csv", "header", "match");
    assertEquals(List.of("1|a"), matching.rows("id,\"note\"\n1,a\n"));
    assertEquals(
        "column name mismatch in header line field 2: got \"text\", expected \"note\"",
        assertThrows(SqlException.class, () -> matching.diverting("id,text\n1,a\n")).getMessage());
  }

  @Test
  void anErrorNamesTheFirstBadLineAndItsColumn() {
    assertEquals("COPY t, line 3, column id: \"x\"", CSV.failure("1,\"a\nb\"\nx,c\n").context());
    assertEquals("COPY t, line 2: \"-2,b\"", CSV.failure("1,a\n-2,b\nx,c\n").context());
    assertEquals("missing data for column \"note\"", CSV.failure("1\n").getMessage());
    assertEquals("extra data after last expected column", CSV.failure("1,a,b\n").getMessage());
    assertEquals("unterminated CSV quoted field", CSV.failure("1,\"a\n2,b\n").getMessage());
  }

  @Test
  void anErrorNamesTheOptionThatWouldFit() {
    assertEquals(
        "The fields look separated by \";\". Use DELIMITER ';'.", CSV.failure("1;a\n").hint());
    assertEquals(
        "The fields look separated by tabs. Use DELIMITER E'\\t'.", CSV.failure("1\ta\n").hint());
    assertEquals(
        "The fields look separated by \",\". Use FORMAT csv.", TEXT.failure("1,a\n").hint());
    assertEquals("The line looks like a header. Add HEADER.", CSV.failure("ID,Note\n").hint());
    assertEquals(
        "The data looks like JSON Lines. Add FORMAT json.",
        CSV.failure("{\"id\": 1, \"note\": 2}\n").hint());
    assertTrue(
        CSV.failure("1,café\n".getBytes(StandardCharsets.ISO_8859_1)).hint().contains("WIN1252"));
    assertTrue(
        CSV.failure("1,abc\n".getBytes(StandardCharsets.UTF_16LE)).hint().contains("UTF16LE"));
    assertTrue(
        CSV.failure("1,abc\n".getBytes(StandardCharsets.UTF_16BE)).hint().contains("UTF16BE"));
  }

  @Test
  void otherEncodingsAreReadAndTheirBadRecordsKeptExactly() {
    assertEquals(List.of("1|é😀"), CSV.rows("\ufeff1,é😀\r\n".getBytes(StandardCharsets.UTF_16LE)));
    byte[] input = "1,\u0080\n2,é\u0081\nx,é\n4,ok\n".getBytes(StandardCharsets.ISO_8859_1);
    Loaded loaded = Decoding.of("format", "csv", "encoding", "Win-1252").read(input, true);
    assertEquals(List.of("1|€", "4|ok"), loaded.rows);
    assertEquals(
        List.of("2,é\u0081", "x,é"),
        loaded.raw.stream().map(raw -> new String(raw, StandardCharsets.ISO_8859_1)).toList());
  }

  @Test
  void malformedRecordsAreDivertedInLineOrder() {
    Loaded loaded = CSV.diverting("-1,a\r\nx,\"two\nlines\"\n3,ok\n-4,b\n5\n6,a\0b\n7,ok");
    assertEquals(List.of("3|ok", "7|ok"), loaded.rows);
    assertEquals(
        List.of(
            "1 23514 -1,a",
            "2 22P02 x,\"two\nlines\"",
            "5 23514 -4,b",
            "6 22P04 5",
            "7 22021 6,a\0b"),
        loaded.diverted);
  }

  @Test
  void aStrayQuoteSpoilsOnlyItsOwnLine() {
    Loaded loaded =
        CSV.diverting(
            "1,\"open\n2,\"fine\"\n3,5\" nail\n4,ok\n5,6\" nail\n6,\"a\nb\"\n7,\"never closed\n8,ok\n");
    assertEquals(List.of("2|fine", "4|ok", "6|a\nb", "8|ok"), loaded.rows);
    assertEquals(
        List.of(
            "1 22P04 1,\"open",
            "3 22P04 3,5\" nail",
            "5 22P04 5,6\" nail",
            "8 22P04 7,\"never closed"),
        loaded.diverted);
  }

  @Test
  void aRecordOverTheLimitIsRefusedWithoutItsNeighbours() {
    Decoding limited = new Decoding(Decoding.ID_AND_NOTE, Map.of("format", "csv"), 16);
    Loaded loaded =
        limited.diverting("1,\"open\n2,ok\n3,ok\n4," + "x".repeat(40) + "\r\n5,ok\nx,y\n");
    assertEquals(List.of("2|ok", "3|ok", "5|ok"), loaded.rows);
    assertEquals(
        List.of("1 54000 1,\"open", "4 54000 4," + "x".repeat(14), "6 22P02 x,y"), loaded.diverted);
    assertEquals(
        SqlState.PROGRAM_LIMIT_EXCEEDED, limited.failure("1,\"open\n2,ok\n3,ok\n4,ok\n").state());
  }

  @Test
  void linesAndRawBytesStayRightOverManyBatches() {
    StringBuilder input = new StringBuilder();
    List<String> expected = new ArrayList<>();
    for (int line = 1; line <= 50_000; line++) {
      String record = (line % 1000 == 0 ? -line : line) + ",note " + line;
      input.append(record).append('\n');
      if (line % 1000 == 0) {
        expected.add(line + " 23514 " + record);
      }
    }
    Loaded loaded = CSV.read(input.toString().getBytes(UTF_8), 8191, true);
    assertEquals(expected, loaded.diverted);
    assertEquals(50_000 - 50, loaded.rows.size());
    assertEquals(Batch.ROWS, loaded.batches.get(0).size());
  }
}
