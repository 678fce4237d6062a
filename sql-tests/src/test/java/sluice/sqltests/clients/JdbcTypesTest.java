package sluice.sqltests.clients;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;
import org.postgresql.util.PGInterval;
import org.postgresql.util.PGobject;
import sluice.sqltests.harness.Sql;

/** Every type, as a parameter, as a result and through {@code COPY}. */
class JdbcTypesTest extends ClientTest {
  private record Sample(String type, Object value) {}

  @ParameterizedTest
  @ValueSource(strings = {"binaryTransfer=false", "prepareThreshold=-1", "preferQueryMode=simple"})
  void valuesComeBackAsTheyWent(String mode) throws SQLException {
    try (Connection other = server.connect(mode)) {
      fill(other);
      assertSamples(other);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "csv", "binary", "json"})
  void copyKeepsEveryValue(String format) throws SQLException, IOException {
    fill(connection);
    CopyManager copy = connection.unwrap(PGConnection.class).getCopyAPI();
    ByteArrayOutputStream data = new ByteArrayOutputStream();
    assertEquals(2, copy.copyOut("COPY samples TO STDOUT (FORMAT " + format + ")", data));
    sql("TRUNCATE samples");
    assertEquals(
        2,
        copy.copyIn(
            "COPY samples FROM STDIN (FORMAT " + format + ")",
            new ByteArrayInputStream(data.toByteArray()),
            7));
    assertSamples(connection);
  }

  @Test
  void aStatementIsDescribedBeforeItRuns() throws SQLException {
    sql("CREATE TABLE t (price numeric(8,2), code varchar(5))");
    try (PreparedStatement select =
        connection.prepareStatement("SELECT price, code FROM t WHERE price > ? LIMIT ?")) {
      ResultSetMetaData columns = select.getMetaData();
      assertEquals(
          List.of(8, 2, 5),
          List.of(columns.getPrecision(1), columns.getScale(1), columns.getPrecision(2)));
      assertEquals(Types.NUMERIC, select.getParameterMetaData().getParameterType(1));
      assertEquals(Types.BIGINT, select.getParameterMetaData().getParameterType(2));
    }
  }

  private static List<Sample> samples() throws SQLException {
    return List.of(
        new Sample("boolean", true),
        new Sample("smallint", Short.MIN_VALUE),
        new Sample("integer", Integer.MAX_VALUE),
        new Sample("bigint", Long.MIN_VALUE),
        new Sample("real", 1.1f),
        new Sample("double precision", -1e-300),
        new Sample("numeric(10,2)", new BigDecimal("-0.05")),
        new Sample("numeric", new BigDecimal("123456789012345678901234.567890")),
        new Sample("text", "größe\t\"😀\",\n\\"),
        new Sample("varchar(5)", ""),
        new Sample("char(3)", "ab "),
        new Sample("bytea", new byte[] {0, -1, '\\'}),
        new Sample("uuid", new UUID(-1, 42)),
        new Sample("date", LocalDate.of(1969, 12, 31)),
        new Sample("time", LocalTime.of(23, 59, 59, 999_999_000)),
        new Sample("timestamp", LocalDateTime.of(1999, 12, 31, 23, 59, 59, 1000)),
        new Sample("timestamptz", OffsetDateTime.parse("2026-03-29T01:30:00.5Z")),
        new Sample("interval", new PGInterval(1, 2, -3, 4, 5, 6.5)),
        new Sample("json", document("json", "{\"a\": [1, null]}")),
        new Sample("jsonb", document("jsonb", "{\"a\": \"b\"}")),
        new Sample("integer[]", new Integer[] {1, null, -3}),
        new Sample("text[]", new String[] {"a,b", null, "NULL", ""}));
  }

  private static PGobject document(String type, String text) throws SQLException {
    PGobject document = new PGobject();
    document.setType(type);
    document.setValue(text);
    return document;
  }

  /** Stores a row of the samples, and then a row of NULLs. */
  private static void fill(Connection connection) throws SQLException {
    List<Sample> samples = samples();
    Sql.run(
        connection,
        IntStream.range(0, samples.size())
            .mapToObj(index -> "c" + index + " " + samples.get(index).type())
            .collect(Collectors.joining(", ", "CREATE STREAM samples (", ")")));
    try (PreparedStatement insert =
        connection.prepareStatement(
            "INSERT INTO samples VALUES (?" + ", ?".repeat(samples.size() - 1) + ")")) {
      for (boolean nulls : List.of(false, true)) {
        for (int index = 0; index < samples.size(); index++) {
          insert.setObject(index + 1, nulls ? null : samples.get(index).value());
        }
        assertEquals(1, insert.executeUpdate());
      }
    }
  }

  private static void assertSamples(Connection connection) throws SQLException {
    List<Sample> samples = samples();
    try (PreparedStatement select = connection.prepareStatement("SELECT * FROM samples");
        ResultSet rows = select.executeQuery()) {
      assertTrue(rows.next());
      for (int index = 0; index < samples.size(); index++) {
        Sample sample = samples.get(index);
        assertArrayEquals(
            new Object[] {sample.value()},
            new Object[] {read(rows, index + 1, sample.value())},
            sample.type());
      }
      assertTrue(rows.next());
      for (int index = 0; index < samples.size(); index++) {
        assertNull(rows.getObject(index + 1));
      }
    }
  }

  private static Object read(ResultSet row, int column, Object expected) throws SQLException {
    if (expected instanceof Object[]) {
      return row.getArray(column).getArray();
    }
    return expected instanceof byte[] || expected instanceof PGobject
        ? row.getObject(column)
        : row.getObject(column, expected.getClass());
  }
}
