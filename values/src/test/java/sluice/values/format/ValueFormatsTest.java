package sluice.values.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.json.Json;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

class ValueFormatsTest {
  private static final Formats NEW_YORK =
      new Formats(ZoneId.of("America/New_York"), Formats.DateOrder.MDY, Formats.ObjectNames.NONE);
  private static final Pattern TYPE =
      Pattern.compile("([^(\\[]+)(?:\\((\\d+)(?:,(-?\\d+))?\\))?(\\[])?");

  @TestFactory
  Stream<DynamicTest> valuesAreReadAndWrittenAsInPostgres() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("values.txt")) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(line -> dynamicTest(line, () -> check(line)));
    }
  }

  @Test
  void fastPathsAgreeWithTheGeneralParsers() {
    Random random = new Random(1);
    Map<String, String> samples =
        Map.of(
            "int4",
            "-2147483647",
            "numeric(10,2)",
            "-12345678.905",
            "numeric",
            "123456789.123456789",
            "float8",
            "9007199.254740993",
            "float4",
            "1677.7217",
            "date",
            "2000-02-29",
            "timestamp(3)",
            "1999-12-31 23:59:59.9995",
            "timestamptz",
            "2024-03-10T02:30:00.5+05:30");
    new TreeMap<>(samples)
        .forEach(
            (name, sample) -> {
              SqlType type = type(name);
              for (int i = 0; i < 2000; i++) {
                StringBuilder text = new StringBuilder(sample);
                text.setCharAt(
                    random.nextInt(text.length()), "0123456789.-+: Z".charAt(random.nextInt(16)));
                text.setLength(
                    text.length() - (random.nextBoolean() ? 0 : random.nextInt(text.length())));
                assertEquals(
                    parsed(type, text.toString()),
                    read(type, text.toString().getBytes(UTF_8)),
                    name + " " + text);
              }
            });
  }

  @Test
  void floatsReadBackAsTheSameValue() {
    new Random(2)
        .longs(2000)
        .mapToDouble(Double::longBitsToDouble)
        .forEach(
            value ->
                assertEquals(
                    value, FloatText.parse(FloatText.format(value, Kind.DOUBLE), Kind.DOUBLE)));
  }

  @Test
  void textMustBeUtf8WithoutNul() {
    for (String bytes : List.of("00", "80", "c080", "c3", "eda080", "f4908080", "e28228", "ff")) {
      assertEquals("22021", read(SqlType.TEXT, HexFormat.of().parseHex("61" + bytes)), bytes);
    }
  }

  @Test
  void damagedBinaryValuesAreRefused() {
    Random random = new Random(3);
    for (String name :
        List.of(
            "int4",
            "numeric",
            "numeric(10,2)",
            "date",
            "time",
            "timestamp",
            "interval",
            "uuid",
            "jsonb",
            "int4[]")) {
      for (int i = 0; i < 200; i++) {
        byte[] bytes = new byte[random.nextInt(25)];
        for (int at = 0; at < bytes.length; at++) {
          bytes[at] = (byte) (random.nextInt(4) == 0 ? random.nextInt() : random.nextInt(2));
        }
        assertFalse(stored(type(name), BinaryFormat.reader(type(name)), bytes).startsWith("XX"));
      }
    }
  }

  @Test
  void dateOrderDecidesAmbiguousDates() {
    List<String> dates =
        Stream.of(Formats.DateOrder.values())
            .map(
                order ->
                    TextFormat.format(
                        SqlType.DATE,
                        TextFormat.parse(
                            SqlType.DATE,
                            "01/02/03",
                            new Formats(ZoneOffset.UTC, order, Formats.ObjectNames.NONE)),
                        NEW_YORK))
            .toList();
    assertEquals(List.of("2003-01-02", "2003-02-01", "2001-02-03"), dates);
  }

  @Test
  void relativeDatesNeedAClock() {
    Clock clock = Clock.fixed(Instant.parse("2024-03-01T02:00:00Z"), ZoneOffset.UTC);
    Formats session = new Formats(NEW_YORK.zone(), NEW_YORK.dateOrder(), NEW_YORK.names(), clock);
    assertEquals(
        LocalDate.of(2024, 2, 28).toEpochDay(),
        TextFormat.parse(SqlType.DATE, "yesterday", session));
    assertEquals("0A000", parsed(SqlType.DATE, "yesterday"));
  }

  @Test
  void limitsAreRefusedClearly() {
    assertEquals("54001", parsed(SqlType.JSONB, "[".repeat(100_000)));
    assertEquals("22003", parsed(SqlType.NUMERIC, "9".repeat(1_000_000)));
    assertEquals("0A000", parsed(SqlType.NUMERIC, "NaN"));
    assertEquals("0A000", parsed(type("int4[]"), "{{1}}"));
  }

  @Test
  void settingsCountHoursEastAndPosixZonesWest() {
    assertEquals(ZoneOffset.ofHours(3), TimeZones.parse("3"));
    assertEquals(ZoneOffset.ofHours(-3), TimeZones.parse("UTC+3"));
    assertEquals(ZoneOffset.ofHoursMinutes(-5, -30), TimeZones.parse("+05:30"));
    assertEquals(ZoneId.of("Europe/Berlin"), TimeZones.parse("europe/berlin"));
    assertEquals(
        SqlState.INVALID_PARAMETER_VALUE,
        assertThrows(SqlException.class, () -> TimeZones.parse("Mars/Base")).state());
  }

  @Test
  void aRowBecomesJsonbEvenIfJsonbCannotHoldAValue() {
    List<Field> fields =
        List.of(
            new Field("when", SqlType.TIMESTAMPTZ),
            new Field("j", SqlType.JSON),
            new Field("j", SqlType.DOUBLE));
    BatchBuilder rows = new BatchBuilder(Field.types(fields));
    rows.addRow(0L, "\"\\u0000\"", Double.NaN);
    assertEquals(
        "{\"j\": \"\\\"\\\\u0000\\\"\", \"j_2\": \"NaN\", \"when\": \"1969-12-31T19:00:00-05:00\"}",
        new String(RowJson.of(fields, rows.build(), 0, NEW_YORK), UTF_8));
  }

  @Test
  void aRowHoldsEachValueAsToJsonbWritesIt() {
    Map<SqlType, List<String>> samples =
        Map.of(
            SqlType.TEXT, List.of("plain é", "a\"b\\c", "line\nend\u007f"),
            SqlType.NUMERIC, List.of("-0.50", "1e30"),
            SqlType.TIMESTAMP,
                List.of("2026-01-01 10:00:00.25", "infinity", "0044-03-15 12:00 BC", "12026-01-01"),
            SqlType.TIMESTAMPTZ,
                List.of("2026-01-01 10:00:00.25", "2026-07-01 10:00", "1800-01-01", "-infinity"));
    samples.forEach(
        (type, texts) ->
            texts.forEach(
                text -> {
                  Object value = TextFormat.parse(type, text, NEW_YORK);
                  assertEquals(
                      Json.canonical("{\"v\": " + JsonFormat.format(type, value, NEW_YORK) + "}"),
                      new String(
                          RowJson.of(
                              List.of(new Field("v", type)),
                              new Batch(1, Values.repeat(type, value, 1)),
                              0,
                              NEW_YORK),
                          UTF_8));
                }));
  }

  private static void check(String line) {
    String[] fields = line.split("\\|", -1);
    SqlType type = type(fields[0]);
    assertEquals(fields[2], parsed(type, fields[1]), line);
    assertEquals(fields[2], read(type, fields[1].getBytes(UTF_8)), line);
    if (fields.length > 3) {
      ByteWriter binary = new ByteWriter();
      BinaryFormat.writer(type)
          .write(Values.repeat(type, TextFormat.parse(type, fields[1], NEW_YORK), 1), 0, binary);
      assertEquals(fields[3], HexFormat.of().formatHex(binary.toArray()), line);
      assertEquals(fields[2], stored(type, BinaryFormat.reader(type), binary.toArray()), line);
    }
  }

  private static String parsed(SqlType type, String text) {
    try {
      return TextFormat.format(type, TextFormat.parse(type, text, NEW_YORK), NEW_YORK);
    } catch (SqlException refused) {
      return refused.state().code();
    }
  }

  private static String read(SqlType type, byte[] text) {
    return stored(type, TextFormat.reader(type, NEW_YORK), text);
  }

  /** The text of what the reader appends, or the SQLSTATE with which it appends nothing. */
  private static String stored(SqlType type, ValueReader reader, byte[] input) {
    ColumnBuilder column = ColumnBuilder.of(type, 1);
    try {
      reader.read(
          new ByteWriter().writeByte('1').write(input).writeByte('1').toArray(),
          1,
          input.length + 1,
          column);
    } catch (SqlException refused) {
      assertEquals(0, column.size());
      return refused.state().code();
    }
    ByteWriter out = new ByteWriter();
    TextFormat.writer(type, NEW_YORK).write(column.build(), 0, out);
    return new String(out.toArray(), UTF_8);
  }

  private static SqlType type(String name) {
    Matcher parts = TYPE.matcher(name);
    assertTrue(parts.matches());
    SqlType type =
        new SqlType(
            Types.byName(parts.group(1)),
            Integer.parseInt(Objects.toString(parts.group(2), "-1")),
            Integer.parseInt(Objects.toString(parts.group(3), "0")),
            null);
    return parts.group(4) == null ? type : SqlType.arrayOf(type);
  }
}
