package sluice.loader.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.loader.value.SpelledNumber;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The data rows of a delimited file, without its titles, headers and blank rows. */
final class DelimitedRows implements Rows {
  private static final Pattern TOTAL =
      Pattern.compile(
          "(grand |sub)?totals?:?|(sum|summe|gesamt|totale|totaal):?", Pattern.CASE_INSENSITIVE);
  private static final int LONGEST_TOTAL = "grand totals:".length();

  private final Text text;
  private final Layout.Delimited layout;
  private final Splitter splitter;
  private final byte @Nullable [] nullText;
  private final byte[][] header;
  private final Dialect.@Nullable Totals totals;
  private boolean headerAhead;
  private long blankRows;
  private long repeatedHeaders;
  private long totalRows;
  private long totalLine;
  private long lastLine;

  DelimitedRows(Text text, Layout.Delimited layout, Dialect dialect) {
    this.text = text;
    this.layout = layout;
    splitter = new Splitter(text, layout.delimiter(), dialect);
    nullText = dialect.nullText() == null ? null : dialect.nullText().getBytes(UTF_8);
    header = layout.header().stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new);
    totals = dialect.totals();
    headerAhead = header.length > 0;
  }

  @Override
  public boolean next(Row row) throws IOException {
    while (splitter.next(row)) {
      if (headerAhead) {
        headerAhead = false;
      } else if (row.fault() != null) {
        return true;
      } else if (row.isBlank()) {
        blankRows++;
      } else if (repeatsHeader(row)) {
        repeatedHeaders++;
      } else if (!skipsAsTotal(row)) {
        lastLine = row.line();
        checkShape(row);
        findNulls(row);
        return true;
      }
    }
    if (totals == null && totalRows == 1 && totalLine == lastLine) {
      throw new SqlException(
              SqlState.BAD_COPY_FILE_FORMAT,
              "line " + totalLine + " looks like the totals of the rows above it")
          .withHint("Use --totals skip to leave it out, or --totals keep to load it.");
    }
    return false;
  }

  @Override
  public List<String> fields() {
    return layout.fields();
  }

  @Override
  public List<String> findings() {
    List<String> findings = new ArrayList<>();
    if (blankRows > 0) {
      findings.add("blank rows skipped: " + blankRows);
    }
    if (repeatedHeaders > 0) {
      findings.add("repeats of the header skipped: " + repeatedHeaders);
    }
    if (totals == Dialect.Totals.SKIP) {
      findings.add("rows of totals skipped: " + totalRows);
    }
    if (splitter.hasTrimmed()) {
      findings.add("spaces around values trimmed (--keep-spaces keeps them)");
    }
    return findings;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  /** Files that were joined end to end bring their headers along, and their byte-order marks. */
  private boolean repeatsHeader(Row row) {
    if (header.length < 2 || row.size() != header.length) {
      return false;
    }
    for (int field = header.length - 1; field > 0; field--) {
      if (!row.cell(field).is(header[field])) {
        return false;
      }
    }
    String first = row.cell(0).text();
    return (first.startsWith("\ufeff") ? first.substring(1).replace("\"", "") : first)
        .equals(layout.header().get(0));
  }

  private boolean skipsAsTotal(Row row) {
    Cell label = row.cell(0);
    if (label.to() - label.from() > LONGEST_TOTAL
        || !label.startsWithOneOf("tTgGsS")
        || !TOTAL.matcher(label.text()).matches()) {
      return false;
    }
    List<String> rest =
        IntStream.range(1, row.size())
            .mapToObj(field -> row.cell(field).text())
            .filter(value -> !value.isEmpty())
            .toList();
    if (rest.isEmpty() || rest.stream().anyMatch(value -> SpelledNumber.parse(value) == null)) {
      return false;
    }
    totalRows++;
    totalLine = row.line();
    return totals == Dialect.Totals.SKIP;
  }

  private void checkShape(Row row) {
    int named = layout.fields().size();
    // A row that is short of a field, but has its trailing delimiter, ends in a bare empty cell.
    boolean lacksTrail =
        row.size() == layout.least()
            && row.size() < named
            && row.cell(row.size() - 1).form() != Cell.Form.NULL;
    boolean fits = row.size() == named || row.size() == layout.width() || lacksTrail;
    for (int field = named; fits && field < row.size(); field++) {
      fits = row.cell(field).isEmpty();
    }
    if (!fits) {
      row.fail(
          new SqlException(
              SqlState.BAD_COPY_FILE_FORMAT,
              "record has "
                  + row.size()
                  + (row.size() == 1 ? " field" : " fields")
                  + ", not "
                  + named));
    } else if (row.line() == layout.unitsLine()) {
      row.fail(
          new SqlException(
              SqlState.BAD_COPY_FILE_FORMAT, "record looks like a row of units, not of values"));
    } else if (row.size() != named) {
      row.truncate(Math.min(named, row.size()));
    }
  }

  private void findNulls(Row row) {
    // A writer that quotes everything has no other way to leave a value out.
    boolean emptyIsNull = layout.quotesAll() && row.isAllQuoted();
    if (!emptyIsNull && nullText == null) {
      return;
    }
    for (int field = 0; field < row.size(); field++) {
      Cell cell = row.cell(field);
      if ((emptyIsNull && cell.isEmpty()) || (nullText != null && cell.is(nullText))) {
        cell.setNull();
        row.markUntidy();
      }
    }
  }
}
