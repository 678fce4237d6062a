package sluice.sqltests.differential;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** The values that expressions are tried on: ordinary ones, and those at the edges of each type. */
final class Samples {
  static final int ROWS = 16;

  private static final String TIMESTAMPS =
      "2024-02-29 13:45:30.123456|2024-03-10 02:30:00|2023-11-05 01:30:00|1999-12-31 23:59:59.5|2021-01-03 00:00:00|2000-01-31 12:00:00|1969-07-20 20:17:40|2024-03-09 02:30:00|0044-03-15 10:00:00 BC|infinity";
  private static final String TEXTS =
      "|a|abc|Hello, World|  padded  |héllo 😀 wörld|a,b,,c|b|12|-3.50|ABC abc|it's \"q\" \\|%a_|2024-01-15|t";
  private static final String JSON =
      "{\"a\": 1, \"b\": [1, 2, {\"c\": null}], \"abc\": \"x\\ny\"}|{\"b\":{\"a\":true},\"a\":null}|[1, \"a\", [2], null]|[]|{}|\"a\"|1.50|true|null|{\"a\": 1}|[1]";

  /** The sample values of each type of column. */
  static final Map<SqlType, List<String>> VALUES = new LinkedHashMap<>();

  static {
    add(SqlType.BOOLEAN, "true|false");
    add(SqlType.SMALLINT, "0|1|-1|2|7|-12|100|32767|-32768");
    add(SqlType.INTEGER, "0|1|-1|2|3|5|12|-7|59|2024|100000|2147483647|-2147483648");
    add(
        SqlType.BIGINT,
        "0|1|-1|3|-20|1000|4294967296|9007199254740993|9223372036854775807|-9223372036854775808");
    add(SqlType.REAL, "0|1|-1.5|0.1|2.5|123456.7|3e38|1e-30|NaN|Infinity");
    add(
        SqlType.DOUBLE,
        "0|-0|1|-1|0.5|2.5|-3.75|0.1|1234.5678|1700000000.25|1e300|1e-300|NaN|-Infinity");
    add(
        SqlType.NUMERIC,
        "0|1|-1|2|0.5|2.50|-3.755|1.0001|10|9999.9999|0.000012|123456789012345678901234.5678");
    add(SqlType.numeric(10, 2), "0|1|-0.01|2.5|19.99|-1234.56|99999999.99");
    add(SqlType.numeric(6, 4), "0|0.075|-1.5|99.9999|3");
    add(SqlType.numeric(18, 0), "0|7|-250|999999999999999999");
    add(SqlType.TEXT, TEXTS);
    add(SqlType.of(Kind.VARCHAR, 20), TEXTS);
    add(SqlType.of(Kind.CHAR, 5), "|a|abc|abcde|é b|12");
    add(SqlType.BYTEA, "\\x|abc|b|\\x00ff5c80|h\\303\\251");
    add(SqlType.UUID, "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11|00000000-0000-0000-8000-000000000001");
    add(
        SqlType.DATE,
        "2024-02-29|2024-03-10|2000-01-01|1999-12-31|2021-01-03|1970-01-01|0001-01-01 BC|-infinity");
    add(SqlType.TIME, "00:00|13:45:30.123456|23:59:59.999999|24:00|06:00");
    add(SqlType.TIMESTAMP, TIMESTAMPS);
    add(SqlType.TIMESTAMPTZ, TIMESTAMPS);
    add(
        SqlType.INTERVAL,
        "0|1 day|24 hours|1 month|-1 year -2 months|15 minutes|1 month -3 days 04:05:06.789|-36:30:00.5|45 days 50 hours|123 years");
    add(SqlType.JSON, JSON);
    add(SqlType.JSONB, JSON);
    add(SqlType.arrayOf(SqlType.INTEGER), "{}|{1}|{1,2,3}|{3,NULL,1,3}|{0,-1}");
    add(SqlType.arrayOf(SqlType.TEXT), "{}|{a}|{b,a}|{b,2,c}|{0}|{-1}|{a,NULL}|{\"x y\",\"\"}");
    add(SqlType.arrayOf(SqlType.NUMERIC), "{}|{1.0,2.50}|{NULL,1}");
  }

  static final List<SqlType> TYPES = List.copyOf(VALUES.keySet());

  private Samples() {}

  /** Statements that make the table {@code samples}, with two columns of each type. */
  static String table(Random random) {
    StringJoiner columns = new StringJoiner(", ", "CREATE TABLE samples (id integer, ", ");");
    TYPES.forEach(
        type -> columns.add(column(type, 0) + " " + type).add(column(type, 1) + " " + type));
    StringJoiner rows = new StringJoiner(", ", "INSERT INTO samples VALUES ", "");
    for (int id = 0; id < ROWS; id++) {
      StringJoiner row = new StringJoiner(", ", "(" + id + ", ", ")");
      for (List<String> values : VALUES.values()) {
        row.add(id == ROWS - 1 ? "NULL" : quote(values.get(id % values.size())));
        row.add(
            random.nextInt(10) == 0 ? "NULL" : quote(values.get(random.nextInt(values.size()))));
      }
      rows.add(row.toString());
    }
    return columns + rows.toString();
  }

  static String column(SqlType type, int copy) {
    return type.toString().replace("[]", "s").replaceAll("\\W+", "_") + "_" + copy;
  }

  static String quote(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  private static void add(SqlType type, String values) {
    VALUES.put(type, List.of(values.split("\\|")));
  }
}
