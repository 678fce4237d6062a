package sluice.loader.read;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sluice.loader.value.MissingValues;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Finds the header among the first rows, or finds that there is none. */
final class HeaderSearch {
  private static final int MOST_TITLES = 50;
  private static final Pattern UNIT =
      Pattern.compile("[\\[(].{1,12}[\\])]|[-%\\p{Sc}]|°?\\p{L}{1,3}(/\\p{L}{1,3})?[²³]?");

  private final Sample sample;
  private final List<Sample.Line> lines;
  private final Dialect dialect;
  private final List<String> columns;
  private final Set<String> known;

  /** The columns are those of the target, or none if it has yet to be made. */
  HeaderSearch(Sample sample, Dialect dialect, List<String> columns) {
    this.sample = sample;
    this.dialect = dialect;
    this.columns = columns;
    lines = sample.lines();
    known =
        Stream.concat(columns.stream(), dialect.columns().stream())
            .filter(name -> !name.isEmpty())
            .map(FieldNames::loose)
            .collect(Collectors.toSet());
  }

  /** The most columns that one of the first rows names. */
  int namesFound() {
    return lines.stream().limit(MOST_TITLES).mapToInt(this::matches).max().orElse(0);
  }

  Layout.Delimited layout() {
    if (Boolean.FALSE.equals(dialect.header())) {
      return headerless();
    }
    int index = dialect.skip() == null ? locate() : 0;
    Sample.Line first = lines.get(index);
    if (dialect.header() != null || matches(first) > 0) {
      return headed(index);
    }
    if (first.values() > 0 && !hasYears(first)) {
      int expected = dialect.columns().isEmpty() ? columns.size() : dialect.columns().size();
      if (index == 0 && sample.width() == expected) {
        return headerless();
      }
      throw unclear(
          "line "
              + first.number()
              + " looks like data, not like a header: "
              + Excerpt.of(first.text()),
          "Use --no-header if it is data, with --columns to name the fields, or --header if it is the header.");
    }
    // A row of words above numbers is a header, whatever it calls them.
    if (known.isEmpty() || (!dialect.columns().isEmpty() && hasValuesBelow(index))) {
      return headed(index);
    }
    throw unclear(
        "line " + first.number() + " names none of the columns: " + Excerpt.of(first.text()),
        "Use --no-header if it is data, or --header with --columns to name the fields in their order.");
  }

  private int locate() {
    int found = namesFound();
    int index = found > 0 ? firstWhere(line -> matches(line) == found) : firstFullRow();
    if (index <= 0) {
      return 0;
    }
    Sample.Line candidate = lines.get(index);
    boolean setApart = candidate.afterGap() || lines.get(index - 1).isComment();
    boolean titlesAbove =
        lines.subList(0, index).stream().allMatch(line -> isTitle(line, candidate, setApart));
    boolean credible =
        found * 2 > candidate.filled()
            || ((candidate.values() == 0 || hasYears(candidate))
                && (setApart || hasValuesBelow(index)));
    if (titlesAbove && credible) {
      return index;
    }
    if (found == 0 && (lines.get(0).filled() > 1 || lines.get(0).values() > 0)) {
      return 0;
    }
    throw unclear(
        "it is unclear whether line "
            + lines.get(0).number()
            + " is a title, the header or data: "
            + Excerpt.of(lines.get(0).text()),
        "Use --skip with the number of lines above the header, and --delimiter if fields are not separated by "
            + Layout.Delimited.name(sample.delimiter())
            + ".");
  }

  /** An index column often has no name, so the first cell may be empty. */
  private int firstFullRow() {
    int width = sample.width();
    int used =
        lines.stream()
            .filter(line -> line.size() == width)
            .mapToInt(Sample.Line::extent)
            .max()
            .orElse(0);
    return firstWhere(
        line ->
            line.filled() + (line.cell(0).isEmpty() ? 1 : 0) >= used
                && !(line.isComment() && (line.size() != width || line.text().matches("#.*: .*"))));
  }

  private int firstWhere(Predicate<Sample.Line> test) {
    return IntStream.range(0, Math.min(lines.size(), MOST_TITLES))
        .filter(index -> test.test(lines.get(index)))
        .findFirst()
        .orElse(-1);
  }

  /** A row of data must never pass for a title, since titles are not loaded. */
  private static boolean isTitle(Sample.Line line, Sample.Line header, boolean setApart) {
    return line.isComment()
        || (line.filled() < header.filled()
            && (line.values() == 0 || (setApart && line.filled() <= 2)));
  }

  private boolean hasValuesBelow(int index) {
    Sample below = sample.from(index + 1);
    Sample.Line line = lines.get(index);
    return IntStream.range(0, line.size())
        .anyMatch(field -> !MissingValues.includes(line.cell(field)) && below.holdsValuesAt(field));
  }

  /** Whether the only numbers are a run of years, as in {@code country,2024,2025}. */
  private static boolean hasYears(Sample.Line line) {
    int[] years =
        line.cells().stream()
            .filter(cell -> cell.matches("(19|20)\\d\\d"))
            .mapToInt(Integer::parseInt)
            .toArray();
    return years.length > 1
        && years.length == line.values()
        && IntStream.range(1, years.length).allMatch(index -> years[index] == years[index - 1] + 1);
  }

  /** One value that happens to be the name of a column does not make a row of data the header. */
  private int matches(Sample.Line line) {
    int count =
        (int)
            line.cells().stream().map(FieldNames::loose).distinct().filter(known::contains).count();
    return count == 0 || count * 2 > line.filled() || count > line.values() ? count : 0;
  }

  private Layout.Delimited headed(int index) {
    Sample.Line header = lines.get(index);
    SqlException fault = header.fault();
    if (fault != null) {
      throw fault.withContext("line " + header.number());
    }
    Sample data = sample.from(index + 1);
    int width = data.width() >= header.extent() ? data.width() : header.size();
    return new Layout.Delimited(
        sample.delimiter(),
        header.number() - 1,
        header.cells(),
        fields(header.cells()),
        width,
        Math.max(header.extent(), data.extent()),
        header.quotesAll(),
        unitsLine(data));
  }

  private Layout.Delimited headerless() {
    int width = sample.width();
    List<String> names = dialect.columns().isEmpty() ? columns : dialect.columns();
    return new Layout.Delimited(
        sample.delimiter(),
        lines.get(0).number() - 1,
        List.of(),
        names.isEmpty() ? FieldNames.forColumns(Collections.nCopies(width, "")) : names,
        Math.max(width, names.size()),
        names.isEmpty() ? sample.extent() : names.size(),
        false,
        0);
  }

  private List<String> fields(List<String> header) {
    if (dialect.columns().isEmpty()) {
      return header;
    }
    if (dialect.columns().size() != header.size()) {
      throw unclear(
          "--columns has "
              + dialect.columns().size()
              + " names, but the header has "
              + header.size()
              + " fields",
          "Give a name for each field, and an empty one for a field to leave out.");
    }
    return dialect.columns();
  }

  private static long unitsLine(Sample data) {
    if (data.lines().size() < 3 || data.lines().get(0).size() < 2) {
      return 0;
    }
    Sample.Line first = data.lines().get(0);
    Sample below = data.from(1);
    boolean units =
        IntStream.range(0, first.size())
            .allMatch(
                field ->
                    first.cell(field).isEmpty()
                        || (UNIT.matcher(first.cell(field)).matches()
                            && !MissingValues.includes(first.cell(field))
                            && below.holdsValuesAt(field)));
    return units ? first.number() : 0;
  }

  private static SqlException unclear(String message, String hint) {
    return new SqlException(SqlState.BAD_COPY_FILE_FORMAT, message).withHint(hint);
  }
}
