package sluice.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.connectors.CopyOptions.Header;
import sluice.connectors.spelling.EpochUnit;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;

/** Checks the options of a {@code COPY} against each other. */
final class OptionReader {
  private static final List<String> NAMES =
      List.of(
          "format",
          "header",
          "delimiter",
          "null",
          "quote",
          "escape",
          "encoding",
          "force_quote",
          "force_not_null",
          "force_null",
          "freeze",
          "epoch",
          "bytes",
          "origin");

  private final Map<String, String> options;
  private final List<String> columns;
  private final boolean input;
  private final Format format;

  OptionReader(Map<String, String> options, List<Field> fields, boolean input) {
    this.options = options;
    this.columns = Field.names(fields);
    this.input = input;
    this.format = format(options.getOrDefault("format", "text"));
  }

  CopyOptions read() {
    checkApplicable();
    boolean csv = format == Format.CSV;
    byte delimiter = character("delimiter", csv ? ',' : '\t');
    byte quote = character("quote", '"');
    String nullText = options.getOrDefault("null", csv ? "" : "\\N");
    if (nullText.contains("\n") || nullText.contains("\r")) {
      throw invalid("COPY null representation cannot use newline or carriage return");
    }
    if (!csv && "\\.abcdefghijklmnopqrstuvwxyz0123456789".indexOf(delimiter) >= 0) {
      throw invalid("COPY delimiter cannot be \"" + (char) delimiter + "\"");
    }
    if (csv && delimiter == quote) {
      throw invalid("COPY delimiter and quote must be different");
    }
    if (nullText.indexOf(delimiter) >= 0) {
      throw refused("COPY delimiter must not appear in the NULL specification");
    }
    if (csv && nullText.indexOf(quote) >= 0) {
      throw refused("CSV quote character must not appear in the NULL specification");
    }
    return new CopyOptions(
        format,
        header(),
        delimiter,
        nullText,
        quote,
        character("escape", (char) quote),
        encoding("encoding"),
        columns("force_quote"),
        columns("force_not_null"),
        columns("force_null"),
        epoch(),
        base64(),
        encoding("origin"));
  }

  private void checkApplicable() {
    for (String name : options.keySet()) {
      if (!NAMES.contains(name)) {
        throw new SqlException(SqlState.SYNTAX_ERROR, "option \"" + name + "\" not recognized")
            .withHint("The options of COPY are " + String.join(", ", NAMES) + ".");
      }
    }
    for (String name : List.of("delimiter", "null")) {
      if (options.containsKey(name) && format != Format.TEXT && format != Format.CSV) {
        throw new SqlException(
            SqlState.SYNTAX_ERROR,
            "cannot specify " + name.toUpperCase(Locale.ROOT) + " in " + format + " mode");
      }
    }
    for (String name : List.of("quote", "escape", "force_quote", "force_not_null", "force_null")) {
      allow(name, format == Format.CSV, "in CSV mode");
    }
    allow("epoch", format == Format.JSON, "in JSON mode");
    allow("bytes", format == Format.JSON, "in JSON mode");
    allow("force_quote", !input, "using COPY TO");
    allow("origin", format == Format.CSV || format == Format.JSON, "in CSV or JSON mode");
    for (String name : List.of("force_not_null", "force_null", "encoding")) {
      allow(name, !options.containsKey("origin"), "without ORIGIN");
    }
    for (String name :
        List.of("force_not_null", "force_null", "epoch", "bytes", "freeze", "origin")) {
      allow(name, input, "using COPY FROM");
    }
    if (options.containsKey("freeze") && !isOff(options.get("freeze"))) {
      throw SqlException.unsupported(
          "COPY FREEZE", "Leave it out: rows in Sluice never need freezing.");
    }
  }

  private void allow(String name, boolean applies, String when) {
    if (!applies && options.containsKey(name)) {
      throw refused("COPY " + name.replace('_', ' ') + " available only " + when);
    }
  }

  private static Format format(String name) {
    for (Format format : Format.values()) {
      if (format.name().equalsIgnoreCase(name)) {
        return format;
      }
    }
    throw invalid("COPY format \"" + name + "\" not recognized")
        .withHint("The formats are text, csv, binary and json.");
  }

  private Header header() {
    String value = options.getOrDefault("header", "false").toLowerCase(Locale.ROOT);
    if (isOff(value)) {
      return Header.ABSENT;
    }
    if (format != Format.TEXT && format != Format.CSV) {
      throw refused("cannot specify HEADER in " + format + " mode");
    }
    if (value.equals("match") && !input) {
      throw refused("cannot use \"match\" with HEADER in COPY TO");
    }
    return switch (value) {
      case "true", "on", "1" -> Header.PRESENT;
      case "match" -> Header.MATCH;
      default ->
          throw new SqlException(
              SqlState.SYNTAX_ERROR, "header requires a Boolean value or \"match\"");
    };
  }

  private static boolean isOff(String value) {
    return List.of("false", "off", "0").contains(value.toLowerCase(Locale.ROOT));
  }

  private byte character(String name, char fallback) {
    String value = options.getOrDefault(name, String.valueOf(fallback));
    if (value.length() != 1 || value.charAt(0) > 0x7f) {
      SqlException error = refused("COPY " + name + " must be a single one-byte character");
      throw value.equals("\\t") ? error.withHint("A tab is written E'\\t'.") : error;
    }
    if (value.equals("\n") || value.equals("\r")) {
      throw invalid("COPY " + name + " cannot be newline or carriage return");
    }
    return (byte) value.charAt(0);
  }

  private @Nullable Charset encoding(String option) {
    String name = options.get(option);
    if (name == null) {
      return null;
    }
    Charset charset = Encodings.byName(name);
    if (charset == null) {
      throw invalid("argument to option \"" + option + "\" must be a valid encoding name")
          .withHint("Common ones are UTF8, WIN1252, LATIN1, UTF16LE and UTF16BE.");
    }
    if (format == Format.BINARY && !charset.equals(UTF_8)) {
      throw SqlException.unsupported(
          "ENCODING in BINARY mode", "Binary COPY carries text as UTF8.");
    }
    return charset;
  }

  private Set<Integer> columns(String option) {
    String value = options.get(option);
    if (value == null) {
      return Set.of();
    }
    if (value.equals("*")) {
      return IntStream.range(0, columns.size()).boxed().collect(Collectors.toSet());
    }
    Set<Integer> indexes = new HashSet<>();
    for (String name : value.split(",", -1)) {
      int index = columns.indexOf(name);
      if (index < 0) {
        throw new SqlException(
            SqlState.INVALID_COLUMN_REFERENCE,
            option.toUpperCase(Locale.ROOT) + " column \"" + name + "\" not referenced by COPY");
      }
      indexes.add(index);
    }
    return indexes;
  }

  private boolean base64() {
    String spelling = options.getOrDefault("bytes", "hex");
    if (!spelling.matches("(?i)hex|base64")) {
      throw invalid("COPY bytes \"" + spelling + "\" not recognized")
          .withHint("Use 'hex' or 'base64'.");
    }
    return spelling.equalsIgnoreCase("base64");
  }

  private @Nullable EpochUnit epoch() {
    String unit = options.get("epoch");
    if (unit == null) {
      return null;
    }
    for (EpochUnit known : EpochUnit.values()) {
      if (known.word().equalsIgnoreCase(unit)) {
        return known;
      }
    }
    throw invalid("COPY epoch \"" + unit + "\" not recognized")
        .withHint("The units are seconds, milliseconds, microseconds and nanoseconds.");
  }

  private static SqlException invalid(String message) {
    return new SqlException(SqlState.INVALID_PARAMETER_VALUE, message);
  }

  private static SqlException refused(String message) {
    return new SqlException(SqlState.FEATURE_NOT_SUPPORTED, message);
  }
}
