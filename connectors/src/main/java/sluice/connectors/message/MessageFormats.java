package sluice.connectors.message;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import sluice.connectors.OptionChecks;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Every {@link MessageFormat}, by the options that name it. */
public final class MessageFormats {
  private static final String FORMAT = "format";
  private static final List<MessageFormat> ALL =
      List.of(CopyFormat.JSON, CopyFormat.CSV, new RawFormat());

  private MessageFormats() {}

  /** The option {@code format}, and those that any format takes. */
  public static List<String> options(boolean reads) {
    return Stream.concat(
            Stream.of(FORMAT), ALL.stream().flatMap(format -> format.options(reads).stream()))
        .distinct()
        .toList();
  }

  /** Refuses an unknown format, and the options of any other. */
  public static MessageFormat of(Map<String, String> options, boolean reads) {
    String name = OptionChecks.required(options, FORMAT, "json");
    MessageFormat chosen =
        ALL.stream()
            .filter(format -> format.name().equalsIgnoreCase(name))
            .findFirst()
            .orElseThrow(
                () -> OptionChecks.invalid(options, FORMAT, "The formats are " + names() + "."));
    for (MessageFormat other : ALL) {
      for (String option : other.options(reads)) {
        if (options.containsKey(option) && !chosen.options(reads).contains(option)) {
          throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "option \"%s\" needs format = '%s'".formatted(option, other.name()));
        }
      }
    }
    return chosen;
  }

  private static String names() {
    List<String> names = ALL.stream().map(MessageFormat::name).toList();
    int last = names.size() - 1;
    return String.join(", ", names.subList(0, last)) + " and " + names.get(last);
  }
}
