package sluice.server.cli;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;
import sluice.connectors.spelling.DateOrder;
import sluice.connectors.spelling.EpochUnit;
import sluice.loader.plan.Conventions;
import sluice.loader.read.Dialect;
import sluice.loader.value.DecimalMark;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The options of {@code sluice load} that say how files are written. */
final class FileOptions {
  @Option(
      names = "--format",
      paramLabel = "csv|json",
      description = "csv takes any delimiter; json takes lines or an array.")
  private Dialect.@Nullable Format format;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as UTF8, UTF16LE or WIN1252.")
  private @Nullable String encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      converter = Mark.class,
      description = "The character between fields, or tab.")
  private @Nullable Character delimiter;

  @Option(
      names = "--quote",
      paramLabel = "CHAR",
      converter = Mark.class,
      description = "The quote, if not \", or none.")
  private char quote = '"';

  @Option(
      names = "--escape",
      paramLabel = "CHAR",
      converter = Mark.class,
      description = "What stands before a quote inside quotes, if not a quote.")
  private @Nullable Character escape;

  @Option(
      names = "--skip",
      paramLabel = "N",
      description = "The number of lines above the header or the data.")
  private @Nullable Integer skip;

  @Option(
      names = "--header",
      negatable = true,
      fallbackValue = "true",
      description = "Whether the first row names the fields.")
  private @Nullable Boolean header;

  @Option(
      names = "--columns",
      paramLabel = "NAME,...",
      description = "The column of each field in turn. An empty name leaves a field out.")
  private @Nullable String columns;

  @Option(
      names = "--null",
      paramLabel = "TEXT",
      description = "What stands for NULL, also in columns of text.")
  private @Nullable String nullText;

  @Option(
      names = "--keep-spaces",
      description = "Keeps the spaces around values that have no quotes.")
  private boolean keepSpaces;

  @Option(
      names = "--totals",
      paramLabel = "skip|keep",
      description = "What to do with rows that look like totals.")
  private Dialect.@Nullable Totals totals;

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The decimal mark: 1,234.5 or 1.234,5.")
  private @Nullable DecimalMark decimal;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy|ymd",
      description = "The order in a date such as 03/04/2026.")
  private @Nullable DateOrder dateOrder;

  @Option(
      names = "--epoch",
      paramLabel = "UNIT",
      description =
          "seconds, milliseconds, microseconds or nanoseconds: the unit of numbers in columns of times.")
  private @Nullable EpochUnit epoch;

  @Option(
      names = "--time-zone",
      paramLabel = "ZONE",
      converter = Zone.class,
      description = "The zone of times that name none, if not UTC.")
  private ZoneId zone = ZoneId.of("UTC");

  Dialect dialect() {
    if (skip != null && skip < 0) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "--skip must not be negative");
    }
    if (delimiter != null && delimiter == quote && quote != Dialect.NONE) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "--delimiter and --quote must differ");
    }
    List<String> names =
        columns == null
            ? List.of()
            : Arrays.stream(columns.split(",", -1)).map(String::strip).toList();
    if (columns != null && names.stream().allMatch(String::isEmpty)) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "--columns must name a column");
    }
    return new Dialect(
        encoding,
        format,
        delimiter,
        quote,
        escape,
        skip,
        header,
        names,
        nullText,
        keepSpaces,
        totals);
  }

  Conventions conventions() {
    return new Conventions(decimal, dateOrder, epoch, zone);
  }

  static final class Mark implements ITypeConverter<Character> {
    @Override
    public Character convert(String value) {
      if (value.equals("tab") || value.equals("\\t")) {
        return '\t';
      }
      if (value.equals("none")) {
        return Dialect.NONE;
      }
      if (!value.matches("[\\p{ASCII}&&[^\\r\\n]]")) {
        throw new TypeConversionException("it must be one ASCII character, tab or none");
      }
      return value.charAt(0);
    }
  }

  static final class Zone implements ITypeConverter<ZoneId> {
    @Override
    public ZoneId convert(String value) {
      try {
        return ZoneId.of(value);
      } catch (DateTimeException unknown) {
        throw new TypeConversionException("it must be a zone such as Europe/Paris or +05:30");
      }
    }
  }
}
