package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;

/** Large inputs are read in blocks on several cores, which must change nothing. */
class BlocksTest {
  private static final int RECORDS = 60_000;
  private static final Map<String, String> CSV = Loaded.options("format", "csv", "header", "true");

  @ParameterizedTest
  @ValueSource(ints = {0, 2, 1000})
  void quotedLineEndsAndBadRecordsFallAnywhere(int oneIn) {
    Random random = new Random(oneIn);
    StringBuilder input = new StringBuilder("id,note\r\n");
    List<String> rows = new ArrayList<>();
    List<String> diverted = new ArrayList<>();
    for (int id = 1, line = 2; id <= RECORDS; id++, line++) {
      if (random.nextInt(50) == 0) {
        String bad = random.nextBoolean() ? "-" + id + ",refused" : "x" + id + ",unreadable";
        diverted.add(line + (bad.startsWith("-") ? " 23514 " : " 22P02 ") + bad);
        input.append(bad);
      } else if (oneIn > 0 && random.nextInt(oneIn) == 0) {
        rows.add(id + "|a\n7,looks like a record\n\"b");
        input.append(id).append(",\"a\n7,looks like a record\n\"\"b\"");
        line += 2;
      } else {
        rows.add(id + "|note " + id);
        input.append(id).append(",note ").append(id);
      }
      input.append("\r\n");
    }
    Loaded loaded = load(input, CSV, true);
    assertEquals(rows, loaded.rows);
    assertEquals(diverted, loaded.diverted);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-1,refused", "x,unreadable", "1,too,many"})
  void theFirstBadLineFailsTheInput(String bad) {
    String input = "id,note\n" + lines("%d,some text") + bad + "\ny,later\n" + lines("%d,more");
    String context = assertThrows(SqlException.class, () -> load(input, CSV, false)).context();
    assertTrue(context.startsWith("COPY t, line " + (RECORDS + 2)), context);
  }

  @Test
  void theEndMarkerEndsTheData() {
    assertEquals(
        RECORDS,
        load("id,note\n" + lines("%d,some text") + "\\.\n" + lines("%d,more"), CSV, false)
            .rows
            .size());
  }

  @Test
  void jsonLinesKeepTheirOrderAndDefaults() {
    assertEquals(
        lines("%d|default").lines().toList(),
        load(lines("{\"id\": %d}\n"), Loaded.options("format", "json"), false).rows);
  }

  @Test
  void plainBatchesHaveAboutTheUsualSize() {
    int size =
        load("id,note\n" + lines("1%06d,a") + lines("2%06d,b"), CSV, false).batches.get(20).size();
    assertEquals(Batch.ROWS, size, Batch.ROWS / 10.0);
  }

  private static String lines(String template) {
    return IntStream.range(0, RECORDS)
        .mapToObj(id -> template.formatted(id) + "\n")
        .collect(Collectors.joining());
  }

  private static Loaded load(CharSequence input, Map<String, String> options, boolean diverts) {
    return new Loaded(Decoding.ID_AND_NOTE, diverts)
        .readInBlocks(input.toString().getBytes(UTF_8), options);
  }
}
