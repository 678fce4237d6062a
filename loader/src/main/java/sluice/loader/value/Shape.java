package sluice.loader.value;

/**
 * The spellings that most values have. They are told from bytes, and the server reads them as they
 * are.
 */
public enum Shape {
  /** At most 18 digits, with no leading zero. */
  INTEGER,
  DECIMAL,
  /** Such as {@code 1.234}, whose point may separate thousands. */
  THREE_PLACES,
  DATE,
  TIMESTAMP,
  /** A timestamp with {@code Z} or an offset. */
  ZONED,
  OTHER;

  private static final int MAX_DIGITS = 18;
  private static final int DATE_LENGTH = "2026-01-31".length();

  public static Shape of(byte[] data, int from, int to) {
    int first = from < to && data[from] == '-' ? from + 1 : from;
    int end = skipDigits(data, first, to);
    int digits = end - first;
    if (digits > MAX_DIGITS || (digits > 1 && data[first] == '0')) {
      return OTHER;
    }
    if (end == to) {
      return digits == 0 ? OTHER : INTEGER;
    }
    if (data[end] == '.' && end + 1 < to && skipDigits(data, end + 1, to) == to) {
      return to - end == 4 && digits <= 3 && data[first] > '0' ? THREE_PLACES : DECIMAL;
    }
    boolean isDate =
        first == from
            && digits == 4
            && hasPart(data, end, to, '-', 1, 12)
            && hasPart(data, end + 3, to, '-', 1, 31);
    return isDate ? ofTime(data, from + DATE_LENGTH, to) : OTHER;
  }

  private static Shape ofTime(byte[] data, int from, int to) {
    if (from == to) {
      return DATE;
    }
    if (!hasPart(data, from, to, data[from] == 'T' ? 'T' : ' ', 0, 23)
        || !hasPart(data, from + 3, to, ':', 0, 59)) {
      return OTHER;
    }
    int at = from + 6;
    if (hasPart(data, at, to, ':', 0, 59)) {
      at += 3;
      at = at + 1 < to && data[at] == '.' ? skipDigits(data, at + 1, to) : at;
    }
    if (at == to) {
      return TIMESTAMP;
    }
    boolean hasOffset =
        hasPart(data, at, to, data[at] == '-' ? '-' : '+', 0, 15)
            && (at + 3 == to || (at + 6 == to && hasPart(data, at + 3, to, ':', 0, 59)));
    return hasOffset || (data[at] == 'Z' && at + 1 == to) ? ZONED : OTHER;
  }

  /** Whether a mark and two digits within the bounds stand at that place. */
  private static boolean hasPart(byte[] data, int at, int to, char mark, int least, int most) {
    if (at + 3 > to || data[at] != mark || !isDigit(data[at + 1]) || !isDigit(data[at + 2])) {
      return false;
    }
    int value = (data[at + 1] - '0') * 10 + data[at + 2] - '0';
    return value >= least && value <= most;
  }

  private static int skipDigits(byte[] data, int from, int to) {
    int at = from;
    while (at < to && isDigit(data[at])) {
      at++;
    }
    return at;
  }

  private static boolean isDigit(byte character) {
    return character >= '0' && character <= '9';
  }
}
