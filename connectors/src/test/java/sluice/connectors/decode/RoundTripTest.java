package sluice.connectors.decode;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sluice.connectors.CopyOptions;
import sluice.connectors.encode.Encoder;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** Seeded properties of every format. */
class RoundTripTest {
  private static final String ALPHABET = "ab,;|\"'\\.N\t\n\r é€";
  private static final List<Map<String, String>> FORMATS =
      List.of(
          Loaded.options(), Loaded.options("delimiter", "|", "null", "nil", "header", "true"),
          Loaded.options("format", "csv"),
              Loaded.options(
                  "format", "csv", "quote", "'", "escape", "\\", "delimiter", "\t", "null", "N"),
          Loaded.options("format", "csv", "encoding", "utf16be"),
              Loaded.options("format", "csv", "encoding", "latin9", "header", "true"),
          Loaded.options("format", "json"), Loaded.options("format", "binary"));

  @Test
  void whatIsWrittenIsReadBack() {
    Random random = new Random(1);
    for (int round = 0; round < 200; round++) {
      List<Field> fields =
          IntStream.rangeClosed(0, random.nextInt(3))
              .mapToObj(index -> new Field("c" + index, SqlType.TEXT))
              .toList();
      Batch batch = randomRows(fields, random);
      Loaded expected = new Loaded(fields, false);
      expected.store(batch);
      for (Map<String, String> options : FORMATS) {
        Decoding decoding = new Decoding(fields, options, Decoder.MAX_RECORD_BYTES);
        assertEquals(
            expected.rows,
            decoding.read(
                    encode(batch, fields, options), 1 + random.nextInt(20), random.nextBoolean())
                .rows,
            options + " in round " + round);
      }
    }
  }

  @Test
  void damagedInputGivesOneOutcomeHoweverItIsCut() {
    Random random = new Random(2);
    List<Field> fields = List.of(new Field("a", SqlType.TEXT), new Field("b", SqlType.TEXT));
    for (int round = 0; round < 300; round++) {
      for (Map<String, String> options : FORMATS) {
        byte[] input = encode(randomRows(fields, random), fields, options);
        for (int left = 3; left > 0 && input.length > 0; left--) {
          input[random.nextInt(input.length)] =
              random.nextBoolean() ? (byte) random.nextInt() : input[random.nextInt(input.length)];
        }
        Decoding decoding = new Decoding(fields, options, 20 + random.nextInt(60));
        assertEquals(
            outcome(decoding, input, Integer.MAX_VALUE),
            outcome(decoding, input, 1 + random.nextInt(5)),
            options + " in round " + round);
      }
    }
  }

  private static String outcome(Decoding decoding, byte[] input, int pieceSize) {
    try {
      Loaded loaded = decoding.read(input, pieceSize, true);
      return loaded.rows + " " + loaded.diverted;
    } catch (SqlException error) {
      return error.getMessage();
    }
  }

  private static Batch randomRows(List<Field> fields, Random random) {
    BatchBuilder rows = new BatchBuilder(Field.types(fields));
    for (int left = random.nextInt(8); left > 0; left--) {
      rows.addRow(
          fields.stream()
              .map(field -> random.nextInt(6) == 0 ? null : randomText(random))
              .toArray());
    }
    return rows.build();
  }

  private static String randomText(Random random) {
    return random
        .ints(random.nextInt(random.nextBoolean() ? 3 : 20), 0, ALPHABET.length())
        .mapToObj(index -> ALPHABET.substring(index, index + 1))
        .collect(Collectors.joining());
  }

  private static byte[] encode(Batch batch, List<Field> fields, Map<String, String> options) {
    Encoder encoder = Encoder.of(CopyOptions.forOutput(options, fields), fields, Formats.CANONICAL);
    ByteWriter out = new ByteWriter();
    encoder.writeHeader(out);
    for (int row = 0; row < batch.size(); row++) {
      encoder.writeRow(batch, row, out);
    }
    encoder.writeTrailer(out);
    return out.toArray();
  }
}
