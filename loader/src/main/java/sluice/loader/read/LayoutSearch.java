package sluice.loader.read;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import sluice.loader.value.SpelledNumber;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Works out the format and the separator of a file from its first lines. */
final class LayoutSearch {
  private static final String DELIMITERS = ",;\t|";
  private static final int LINES = 50;
  private static final int LONGEST_LINE = 1000;
  private static final Pattern SEPARATOR_LINE =
      Pattern.compile("\"?sep=(\\p{ASCII})\"?", Pattern.CASE_INSENSITIVE);
  private static final Pattern ARRAY_START = Pattern.compile("\\[\\s*([{\\]]|$)");
  private static final Pattern OBJECT_START = Pattern.compile("\\{\\s*([\"}]|$)");
  private static final Pattern SEPARATING_COMMA = Pattern.compile("(?<!\\d),|,(?!\\d)");

  private final Input input;
  private final Encoding encoding;
  private final Dialect dialect;
  private final List<String> columns;

  LayoutSearch(Input input, Encoding encoding, Dialect dialect, List<String> columns) {
    this.input = input;
    this.encoding = encoding;
    this.dialect = dialect;
    this.columns = columns;
  }

  Layout layout() throws IOException {
    long skip = Objects.requireNonNullElse(dialect.skip(), 0);
    List<String> lines = firstLines(skip);
    if (lines.isEmpty()) {
      throw empty();
    }
    if (dialect.format() == null
        ? dialect.delimiter() == null && looksLikeJson(lines)
        : dialect.format() == Dialect.Format.JSON) {
      return new Layout.Json(framing(lines), skip);
    }
    Character delimiter = dialect.delimiter();
    Matcher declared = SEPARATOR_LINE.matcher(lines.get(0));
    if (declared.matches()) {
      skip++;
      delimiter = Objects.requireNonNullElse(delimiter, declared.group(1).charAt(0));
    }
    Sample sample = delimiter == null ? bestSample(skip, lines) : sample(delimiter, skip);
    if (sample.lines().isEmpty()) {
      throw empty();
    }
    return new HeaderSearch(sample, dialect, columns).layout();
  }

  /** The first lines that are not blank; of a long one, only its ends. */
  private List<String> firstLines(long skip) throws IOException {
    List<String> lines = new ArrayList<>();
    try (Text text = new Text(input, encoding)) {
      text.skipLines(skip);
      Row row = new Row();
      while (lines.size() < LINES && text.hasMore()) {
        text.takeLine(row);
        String line = row.text();
        if (line.length() > LONGEST_LINE) {
          line =
              line.substring(0, LONGEST_LINE / 2)
                  + line.substring(line.length() - LONGEST_LINE / 2);
        }
        if (!line.isBlank()) {
          lines.add(line);
        }
      }
    }
    return lines;
  }

  private static boolean looksLikeJson(List<String> lines) {
    return starts(lines.get(0), OBJECT_START)
        || lines.stream().limit(3).anyMatch(line -> starts(line, ARRAY_START))
        || wholeObjects(lines) * 2 >= lines.size();
  }

  private static Layout.Framing framing(List<String> lines) {
    String first =
        lines.stream()
            .filter(line -> starts(line, ARRAY_START) || starts(line, OBJECT_START))
            .findFirst()
            .orElse("");
    if (starts(first, ARRAY_START)) {
      return Layout.Framing.ARRAY;
    }
    boolean spans =
        lines.stream()
            .anyMatch(
                line -> line.startsWith("}") || line.startsWith(" ") || line.startsWith("\t"));
    return spans && wholeObjects(lines) * 2 < lines.size() && !first.strip().endsWith("}")
        ? Layout.Framing.SEQUENCE
        : Layout.Framing.LINES;
  }

  private static long wholeObjects(List<String> lines) {
    return lines.stream()
        .filter(line -> starts(line, OBJECT_START) && line.strip().endsWith("}"))
        .count();
  }

  private static boolean starts(String line, Pattern start) {
    return start.matcher(line.strip()).lookingAt();
  }

  /**
   * Prefers the delimiter under which a row names the columns, and then the one that cuts rows
   * evenly.
   */
  private Sample bestSample(long skip, List<String> lines) throws IOException {
    List<Sample> all = new ArrayList<>();
    for (char delimiter : DELIMITERS.toCharArray()) {
      all.add(sample(delimiter, skip));
    }
    if (lines.size() > 1
        && !lines.get(0).contains(",")
        && lines.stream().skip(1).allMatch(line -> SpelledNumber.parse(line.strip()) != null)) {
      return all.get(DELIMITERS.indexOf(';'));
    }
    List<Sample> best =
        keepBest(all, sample -> new HeaderSearch(sample, dialect, columns).namesFound());
    long most = best.stream().mapToLong(LayoutSearch::evenRows).max().orElse(0);
    if (most == 0) {
      return keepBest(best, sample -> sample.lines().isEmpty() ? 0 : sample.lines().get(0).size())
          .get(0);
    }
    best = best.stream().filter(sample -> evenRows(sample) * 3 >= most * 2).toList();
    if (best.stream().anyMatch(sample -> sample.delimiter() == ';' || sample.delimiter() == '\t')
        && hasOnlyDecimalCommas(lines)) {
      best = best.stream().filter(sample -> sample.delimiter() != ',').toList();
    }
    best = keepBest(best, sample -> sample.lines().get(0).size() == sample.width() ? 1 : 0);
    best = keepBest(best, LayoutSearch::evenRows);
    if (best.size() > 1) {
      throw new SqlException(
              SqlState.BAD_COPY_FILE_FORMAT,
              best.stream()
                  .map(sample -> Layout.Delimited.name(sample.delimiter()))
                  .collect(Collectors.joining(" or by ", "the fields may be separated by ", "")))
          .withHint("Say which with --delimiter.");
    }
    return best.get(0);
  }

  private static long evenRows(Sample sample) {
    return sample.width() > 1 ? sample.count(sample.width()) : 0;
  }

  private static boolean hasOnlyDecimalCommas(List<String> lines) {
    return lines.stream().skip(1).filter(line -> SEPARATING_COMMA.matcher(line).find()).count() * 2
        < lines.size() - 1;
  }

  private static List<Sample> keepBest(List<Sample> samples, ToLongFunction<Sample> score) {
    long best = samples.stream().mapToLong(score).max().orElse(0);
    return samples.stream().filter(sample -> score.applyAsLong(sample) == best).toList();
  }

  private Sample sample(char delimiter, long skip) throws IOException {
    try (Text text = new Text(input, encoding)) {
      text.skipLines(skip);
      return Sample.read(text, delimiter, dialect);
    }
  }

  private static SqlException empty() {
    return new SqlException(SqlState.BAD_COPY_FILE_FORMAT, "the file is empty");
  }
}
