package sluice.loader.plan;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import sluice.loader.read.Cell;
import sluice.loader.read.Excerpt;

/** How often a kind of value has been seen in a field, and the first of them. */
final class Sighting {
  private static final int MOST_NAMED = 3;

  /** Further examples are looked for only among this many values, so that the rest cost nothing. */
  private static final int MOST_SEARCHED = 100;

  /** The line of each of the first different values. */
  private final Map<String, Long> examples = new LinkedHashMap<>();

  private long count;
  private String value = "";
  private long line;

  void add(Cell cell, long number) {
    if (count++ == 0) {
      value = cell.text();
      line = number;
    }
    if (count <= MOST_SEARCHED && examples.size() < MOST_NAMED) {
      examples.putIfAbsent(cell.text(), number);
    }
  }

  /** The first few different values with their lines, and how many values there are besides. */
  String examples() {
    return examples.entrySet().stream()
        .map(example -> Excerpt.of(example.getKey()) + " on line " + example.getValue())
        .collect(
            Collectors.joining(
                ", ",
                "",
                count > examples.size() ? " and " + (count - examples.size()) + " more" : ""));
  }

  long count() {
    return count;
  }

  String value() {
    return value;
  }

  boolean any() {
    return count > 0;
  }

  @Override
  public String toString() {
    return Excerpt.of(value) + " on line " + line;
  }
}
