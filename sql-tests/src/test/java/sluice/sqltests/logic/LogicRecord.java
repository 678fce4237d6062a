package sluice.sqltests.logic;

import java.util.ArrayList;
import java.util.List;

/**
 * One statement or query of a sqllogictest file.
 *
 * @param head the words of its first line, as in {@code query IT rowsort}
 * @param expected the values, one a line, or one line with their number and their hash
 */
record LogicRecord(int line, List<String> head, String sql, List<String> expected) {
  /** Files mark what is meant for one database only. Sluice takes those of this one. */
  private static final String DIALECT = "postgresql";

  /** The records that apply to PostgreSQL. */
  static List<LogicRecord> parse(List<String> lines) {
    List<LogicRecord> records = new ArrayList<>();
    boolean applies = true;
    for (int at = 0; at < lines.size(); at++) {
      List<String> words = List.of(lines.get(at).strip().split("\\s+"));
      switch (words.get(0)) {
        case "skipif" -> applies &= !words.get(1).equals(DIALECT);
        case "onlyif" -> applies &= words.get(1).equals(DIALECT);
        case "halt" -> {
          if (applies) {
            return records;
          }
          applies = true;
        }
        case "statement", "query" -> {
          List<String> body =
              lines.subList(at + 1, lines.size()).stream()
                  .takeWhile(line -> !line.isEmpty())
                  .toList();
          int cut = body.contains("----") ? body.indexOf("----") : body.size();
          if (applies) {
            records.add(
                new LogicRecord(
                    at + 1,
                    words,
                    String.join("\n", body.subList(0, cut)),
                    body.stream().skip(cut + 1).toList()));
          }
          at += body.size();
          applies = true;
        }
        default -> {}
      }
    }
    return records;
  }

  boolean isQuery() {
    return head.get(0).equals("query");
  }

  boolean expectsError() {
    return !isQuery() && head.get(1).equals("error");
  }

  /** A letter for each column: I for an integer, R for a real number, T for text. */
  String types() {
    return head.get(1);
  }

  String sorting() {
    return head.size() > 2 ? head.get(2) : "nosort";
  }
}
