package sluice.values.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/**
 * The readers that work on bytes must agree with the general parser on every spelling, good or bad.
 */
class QuickReadersTest {
  private static final String ALPHABET = "0123456789000111.-+:/ TZé";

  @Test
  void numbers() {
    for (SqlType type :
        List.of(
            SqlType.INTEGER,
            SqlType.BIGINT,
            SqlType.NUMERIC,
            SqlType.numeric(18, 4),
            SqlType.DOUBLE)) {
      compare(
          type,
          random -> {
            String digits = Long.toString(random.nextLong() >> random.nextInt(64));
            return random.nextBoolean()
                ? digits
                : new StringBuilder(digits)
                    .insert(random.nextInt(digits.length() + 1), '.')
                    .toString();
          });
    }
  }

  @Test
  void timestamps() {
    for (SqlType type : List.of(SqlType.TIMESTAMP, SqlType.TIMESTAMPTZ)) {
      compare(
          type,
          random ->
              "%04d-%02d-%02d %02d:%02d:%02d%s%s"
                  .formatted(
                      1 + random.nextInt(2400),
                      random.nextInt(14),
                      random.nextInt(33),
                      random.nextInt(25),
                      random.nextInt(61),
                      random.nextInt(61),
                      ("." + random.nextInt(1_000_000, 9_999_999)).substring(0, random.nextInt(9)),
                      List.of("", "", "Z", "+02", "-05:30").get(random.nextInt(5))));
    }
  }

  @Test
  void uuids() {
    compare(
        SqlType.UUID,
        random -> {
          String text = new UUID(random.nextLong(), random.nextLong()).toString();
          return random.nextBoolean() ? text : text.toUpperCase(Locale.ROOT);
        });
  }

  private static void compare(SqlType type, Function<Random, String> values) {
    Random random = new Random(1);
    ValueReader reader = TextFormat.reader(type, Formats.CANONICAL);
    for (int round = 0; round < 20_000; round++) {
      StringBuilder text = new StringBuilder(values.apply(random));
      if (random.nextInt(4) == 0) {
        text.setCharAt(
            random.nextInt(text.length()), ALPHABET.charAt(random.nextInt(ALPHABET.length())));
      }
      String before = "9.9,".repeat(random.nextInt(6));
      byte[] bytes = (before + text).getBytes(UTF_8);
      assertEquals(
          outcome(() -> TextFormat.parse(type, text.toString(), Formats.CANONICAL)),
          outcome(
              () -> {
                ColumnBuilder column = ColumnBuilder.of(type, 1);
                reader.read(bytes, before.length(), bytes.length, column);
                return Values.get(type, column.build(), 0);
              }),
          type + " " + text);
    }
  }

  private static Object outcome(Supplier<Object> read) {
    try {
      return read.get();
    } catch (SqlException error) {
      return error.state();
    }
  }
}
