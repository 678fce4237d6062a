package sluice.peer;

import java.time.LocalDate;

/** Parsers for fields of one known layout, which are far quicker than Flink's general ones. */
public final class Fields {
  private Fields() {}

  /** The digits as one number: a decimal point is skipped, so {@code -1.50} is -150. */
  public static long unscaled(byte[] text, int from, int to) {
    long value = 0;
    for (int at = from; at < to; at++) {
      if (text[at] >= '0') {
        value = value * 10 + text[at] - '0';
      }
    }
    return text[from] == '-' ? -value : value;
  }

  /** Reads {@code 2025-07-15 10:00:00.000}. */
  public static long epochMillis(byte[] text, int from) {
    long day =
        LocalDate.of(
                100 * pair(text, from) + pair(text, from + 2),
                pair(text, from + 5),
                pair(text, from + 8))
            .toEpochDay();
    long second =
        ((day * 24 + pair(text, from + 11)) * 60 + pair(text, from + 14)) * 60
            + pair(text, from + 17);
    return second * 1000 + unscaled(text, from + 20, from + 23);
  }

  /** Where the field that starts here ends: at a comma, a line feed or the end of the text. */
  public static int end(byte[] text, int from) {
    int at = from;
    while (at < text.length && text[at] != ',' && text[at] != '\n') {
      at++;
    }
    return at;
  }

  private static int pair(byte[] text, int at) {
    return (text[at] - '0') * 10 + text[at + 1] - '0';
  }
}
