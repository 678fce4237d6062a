package sluice.sqltests.logic;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The outcome of running the records of one sqllogictest file on an empty database. */
record LogicRun(int passed, int skipped, List<String> failures) {
  /** Sluice has no secondary indexes, and no result depends on one. */
  private static final Pattern INDEX = Pattern.compile("(CREATE( UNIQUE)?|DROP) INDEX");

  private static final Pattern HASHED = Pattern.compile("\\d+ values hashing to \\p{XDigit}{32}");
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

  static LogicRun of(List<LogicRecord> records, Connection connection) throws SQLException {
    List<LogicRecord> kept =
        records.stream().filter(record -> !INDEX.matcher(record.sql()).lookingAt()).toList();
    List<String> failures = new ArrayList<>();
    try (Statement statement = connection.createStatement()) {
      for (LogicRecord record : kept) {
        problem(record, statement)
            .ifPresent(
                problem ->
                    failures.add(
                        "line "
                            + record.line()
                            + ": "
                            + problem
                            + " | "
                            + record.sql().replaceAll("\\s+", " ")));
      }
    }
    return new LogicRun(kept.size() - failures.size(), records.size() - kept.size(), failures);
  }

  private static Optional<String> problem(LogicRecord record, Statement statement) {
    try {
      if (!record.isQuery()) {
        statement.execute(record.sql());
        return record.expectsError() ? Optional.of("no error") : Optional.empty();
      }
      List<String> values;
      try (ResultSet rows = statement.executeQuery(record.sql())) {
        values = values(record, rows);
      }
      boolean hashed =
          record.expected().size() == 1 && HASHED.matcher(record.expected().get(0)).matches();
      List<String> actual = hashed ? List.of(hash(values)) : values;
      return actual.equals(record.expected())
          ? Optional.empty()
          : Optional.of("expected " + record.expected() + " but got " + actual);
    } catch (SQLException e) {
      boolean refused = record.expectsError() && !e.getSQLState().startsWith("XX");
      return refused
          ? Optional.empty()
          : Optional.of(e.getSQLState() + " " + e.getMessage().lines().findFirst().orElse(""));
    }
  }

  private static List<String> values(LogicRecord record, ResultSet results) throws SQLException {
    int width = results.getMetaData().getColumnCount();
    List<String[]> rows = new ArrayList<>();
    while (results.next()) {
      String[] row = new String[width];
      for (int c = 0; c < width; c++) {
        String text = results.getString(c + 1);
        if (text != null && results.getMetaData().getColumnType(c + 1) == Types.BIT) {
          text = results.getBoolean(c + 1) ? "1" : "0";
        }
        row[c] =
            text == null
                ? "NULL"
                : render(text, c < record.types().length() ? record.types().charAt(c) : 'T');
      }
      rows.add(row);
    }
    if (record.sorting().equals("rowsort")) {
      rows.sort(Arrays::compare);
    }
    Stream<String> values = rows.stream().flatMap(Stream::of);
    return (record.sorting().equals("valuesort") ? values.sorted() : values).toList();
  }

  /** As SQLite converts a value: text that is no number counts as 0, and a fraction is cut off. */
  private static String render(String text, char type) {
    if (type == 'T') {
      return text.isEmpty() ? "(empty)" : text.replaceAll("[^ -~]", "@");
    }
    BigDecimal number = NUMBER.matcher(text).matches() ? new BigDecimal(text) : BigDecimal.ZERO;
    return type == 'I'
        ? number.toBigInteger().toString()
        : new BigDecimal(number.doubleValue()).setScale(3, RoundingMode.HALF_UP).toPlainString();
  }

  private static String hash(List<String> values) {
    try {
      MessageDigest digest = MessageDigest.getInstance("MD5");
      values.forEach(value -> digest.update((value + "\n").getBytes(UTF_8)));
      return values.size() + " values hashing to " + HexFormat.of().formatHex(digest.digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
