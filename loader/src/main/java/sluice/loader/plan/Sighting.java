package sluice.loader.plan;

import sluice.loader.read.Cell;
import sluice.loader.read.Excerpt;

/** How often a kind of value has been seen in a field, and the first of them. */
final class Sighting {
  private long count;
  private String value = "";
  private long line;

  void add(Cell cell, long number) {
    if (count++ == 0) {
      value = cell.text();
      line = number;
    }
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
