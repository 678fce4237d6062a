package sluice.loader.read;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.connectors.spelling.SpelledDate;
import sluice.loader.value.MissingValues;
import sluice.loader.value.SpelledNumber;
import sluice.values.error.SqlException;

/** The first rows of a file that are not blank, as one delimiter cuts them. */
record Sample(char delimiter, List<Line> lines) {
  private static final int ROWS = 200;
  private static final int BYTES = 1 << 20;

  /**
   * One record. If it has a fault, its cells may be missing.
   *
   * @param afterGap whether a blank row stands above it
   */
  record Line(
      long number,
      String text,
      List<String> cells,
      boolean quotesAll,
      boolean afterGap,
      @Nullable SqlException fault) {
    int size() {
      return cells.size();
    }

    /** The cell, or an empty text if the line is too short. */
    String cell(int index) {
      return index < size() ? cells.get(index).strip() : "";
    }

    int filled() {
      return (int) cells.stream().filter(cell -> !cell.isBlank()).count();
    }

    /** The number of cells up to the last that is filled. */
    int extent() {
      int extent = size();
      while (extent > 0 && cell(extent - 1).isEmpty()) {
        extent--;
      }
      return extent;
    }

    boolean hasValueAt(int index) {
      return SpelledNumber.parse(cell(index)) != null || SpelledDate.parse(cell(index)) != null;
    }

    /** How many cells are numbers or dates, which a name seldom is. */
    int values() {
      return (int) IntStream.range(0, size()).filter(this::hasValueAt).count();
    }

    boolean isComment() {
      return text.startsWith("#");
    }
  }

  static Sample read(Text text, char delimiter, Dialect dialect) throws IOException {
    Splitter splitter = new Splitter(text, delimiter, dialect);
    List<Line> lines = new ArrayList<>();
    Row row = new Row();
    boolean afterGap = false;
    for (long bytes = 0;
        lines.size() < ROWS && (bytes < BYTES || lines.size() < 3) && splitter.next(row);
        bytes += row.end() - row.start()) {
      if (!row.isBlank()) {
        List<String> cells =
            IntStream.range(0, row.size()).mapToObj(index -> row.cell(index).text()).toList();
        lines.add(
            new Line(row.line(), row.text(), cells, row.isAllQuoted(), afterGap, row.fault()));
      }
      afterGap = row.isBlank();
    }
    return new Sample(delimiter, lines);
  }

  Sample from(int index) {
    return new Sample(delimiter, lines.subList(index, lines.size()));
  }

  /** The commonest number of fields; of two as common, the greater. */
  int width() {
    return lines.stream()
        .map(Line::size)
        .distinct()
        .max(Comparator.comparingLong(this::count).thenComparing(Comparator.naturalOrder()))
        .orElse(0);
  }

  /** The number of fields up to the last that any line fills. */
  int extent() {
    return lines.stream().mapToInt(Line::extent).max().orElse(0);
  }

  /** The number of lines with that many fields, comments aside. */
  long count(int width) {
    return lines.stream().filter(line -> line.size() == width && !line.isComment()).count();
  }

  /** Whether most filled cells of a column are numbers or dates. */
  boolean holdsValuesAt(int index) {
    long values = lines.stream().filter(line -> line.hasValueAt(index)).count();
    return values * 2
        > lines.stream().filter(line -> !MissingValues.includes(line.cell(index))).count();
  }
}
