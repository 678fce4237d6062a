package sluice.sqltests.property;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A random run of commits on the streams {@code a} and {@code b} and the table {@code t}, with the
 * parameters of the queries. Times are mostly whole seconds, so rows often tie, or fall exactly on
 * a window's edge or on the watermark.
 */
final class History {
  private static final long SECOND = 1_000_000;
  private static final long NO_WATERMARK = -4_000_000_000_000_000L;
  private static final int STILL_CURRENT = 1_000_000;

  private final Random random;
  private final Map<String, Long> parameters = new HashMap<>();
  private final Map<String, Source> streams = new TreeMap<>();
  private final Map<Integer, Version> table = new TreeMap<>();
  private final List<String> endedVersions = new ArrayList<>();
  private int commit;
  private int nextId;

  private record Version(Integer value, int first) {}

  private static final class Source {
    final List<String> rows = new ArrayList<>();
    long delay;
    long clock;
    long watermark = NO_WATERMARK;
  }

  History(long seed) {
    random = new Random(seed);
    // Half of the histories cross the start of 1970.
    long start = (random.nextBoolean() ? -20 : 1_700_000_000) * SECOND;
    for (String name : List.of("a", "b")) {
      Source stream = new Source();
      stream.delay = random.nextInt(4) * 2 * SECOND;
      stream.clock = start;
      streams.put(name, stream);
    }
    long slide = (2 + random.nextInt(3)) * SECOND;
    long lower = (random.nextInt(4) - 2) * 2 * SECOND;
    parameters.putAll(
        Map.of(
            "slide",
            slide,
            "three_slides",
            3 * slide,
            "size",
            (3 + 3 * random.nextInt(3)) * SECOND,
            "offset",
            random.nextInt(2) * SECOND,
            "lateness",
            (1 + 3 * random.nextInt(2)) * SECOND,
            "lower",
            lower,
            "upper",
            lower + random.nextInt(3) * 3 * SECOND,
            "n",
            1L + random.nextInt(3)));
  }

  String schema() {
    return streams.entrySet().stream()
            .map(
                stream ->
                    "CREATE STREAM %s (id int, k int, v int, ts timestamp, WATERMARK FOR ts AS ts - INTERVAL '%d microseconds');"
                        .formatted(stream.getKey(), stream.getValue().delay))
            .collect(Collectors.joining())
        + "CREATE TABLE t (k int PRIMARY KEY, v int)";
  }

  /** Notes that the queries are created now, after the commits so far. */
  void queriesCreated() {
    parameters.put("created", (long) commit);
  }

  /** The SQL of one more commit. */
  String nextCommit() {
    commit++;
    String stream = random.nextInt(5) < 3 ? "a" : "b";
    return switch (random.nextInt(12)) {
      case 0 -> advance(stream, streams.get(stream).clock + (random.nextInt(7) - 4) * SECOND);
      case 1, 2, 3 -> changeTable();
      case 4 -> "BEGIN; " + insert("a") + "; " + changeTable() + "; " + insert("b") + "; COMMIT";
      default -> insert(stream);
    };
  }

  /** The SQL that closes every window. */
  String finalWatermark() {
    long end =
        streams.values().stream().mapToLong(stream -> stream.clock).max().orElseThrow()
            + 1000 * SECOND;
    return advance("a", end) + "; " + advance("b", end);
  }

  /** The SQL that gives DuckDB the history so far. */
  String batchTables() {
    List<String> versions = new ArrayList<>(endedVersions);
    table.forEach(
        (key, version) -> versions.add(row(key, version.value, version.first, STILL_CURRENT)));
    return streams.entrySet().stream()
            .map(
                stream ->
                    batchTable(
                        stream.getKey(),
                        "id int, k int, v int, ts bigint, wm bigint, c int",
                        stream.getValue().rows))
            .collect(Collectors.joining())
        + batchTable("t_history", "k int, v int, first int, last int", versions);
  }

  /** Fills in the parameters and the watermarks. */
  String fill(String sql) {
    Map<String, Long> values = new HashMap<>(parameters);
    streams.forEach((name, stream) -> values.put("w" + name, stream.watermark));
    String filled = sql;
    for (Map.Entry<String, Long> value : values.entrySet()) {
      String number = value.getValue().toString();
      filled =
          filled
              .replace("[" + value.getKey() + "]", "INTERVAL '" + number + " microseconds'")
              .replace(
                  "{" + value.getKey() + "}", number.startsWith("-") ? "(" + number + ")" : number);
    }
    return filled;
  }

  private String insert(String name) {
    Source stream = streams.get(name);
    StringJoiner sql = new StringJoiner(", ", "INSERT INTO " + name + " VALUES ", "");
    for (int rows = 1 + random.nextInt(random.nextInt(4) == 0 ? 14 : 4); rows > 0; rows--) {
      stream.clock += (random.nextInt(25) == 0 ? 15 : random.nextInt(3)) * SECOND;
      long time =
          stream.clock
              - (random.nextInt(3) == 0 ? random.nextInt(14) : 0) * SECOND
              + (random.nextInt(8) == 0 ? random.nextInt(3) - 1 : 0);
      Integer key = maybe(random.nextInt(4));
      Integer value = maybe(random.nextInt(11) - 1);
      sql.add(row(++nextId, key, value, timestamp(time)));
      stream.rows.add(row(nextId, key, value, time, stream.watermark, commit));
      stream.watermark = Math.max(stream.watermark, time - stream.delay);
    }
    return sql.toString();
  }

  private String advance(String name, long time) {
    streams.get(name).watermark = Math.max(streams.get(name).watermark, time);
    return "ALTER STREAM " + name + " ADVANCE WATERMARK TO " + timestamp(time);
  }

  private String changeTable() {
    int key = random.nextInt(5);
    Integer value = maybe(random.nextInt(7));
    switch (random.nextInt(5)) {
      case 0 -> {
        endVersion(key);
        return "DELETE FROM t WHERE k = " + key;
      }
      case 1 -> {
        List.copyOf(table.keySet()).stream()
            .filter(other -> other >= key)
            .forEach(other -> set(other, value));
        return "UPDATE t SET v = " + value + " WHERE k >= " + key;
      }
      default -> {
        set(key, value);
        return "INSERT INTO t VALUES "
            + row(key, value)
            + " ON CONFLICT (k) DO UPDATE SET v = excluded.v";
      }
    }
  }

  private void set(int key, Integer value) {
    endVersion(key);
    table.put(key, new Version(value, commit));
  }

  private void endVersion(int key) {
    Version version = table.remove(key);
    if (version != null) {
      endedVersions.add(row(key, version.value, version.first, commit - 1));
    }
  }

  private Integer maybe(int value) {
    return random.nextInt(9) == 0 ? null : value;
  }

  private static String timestamp(long micros) {
    return "TIMESTAMP '"
        + LocalDateTime.ofEpochSecond(
            Math.floorDiv(micros, SECOND),
            (int) Math.floorMod(micros, SECOND) * 1000,
            ZoneOffset.UTC)
        + "'";
  }

  private static String row(Object... values) {
    return Arrays.stream(values).map(String::valueOf).collect(Collectors.joining(", ", "(", ")"));
  }

  private static String batchTable(String name, String columns, List<String> rows) {
    return "CREATE OR REPLACE TABLE "
        + name
        + " ("
        + columns
        + ");"
        + (rows.isEmpty()
            ? ""
            : "INSERT INTO " + name + " VALUES " + String.join(", ", rows) + ";");
  }
}
