package sluice.loader.value;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as a person wrote it, with what it means under each decimal mark.
 *
 * @param withPoint its plain form if the mark is a point, or null if it cannot be read so
 * @param withComma the same if the mark is a comma
 * @param currency the sign or code beside it, if it is an amount of money
 */
public record SpelledNumber(
    @Nullable String withPoint, @Nullable String withComma, @Nullable String currency) {
  /**
   * Codes that are also words or common in names of products, such as ALL and TOP, are left out.
   */
  private static final String CURRENCY =
      "((?:US|[ACRS]|AU|CA|HK|NZ|MX|NT)?\\$|\\p{Sc}|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|SGD|HKD|KRW|kr\\.?|z\u0142|K\u010d)";

  private static final String GAP = "[ \u00a0\u202f]*";

  /**
   * A currency before or after the digits. A sign or a parenthesis may stand on either side of it.
   */
  private static final Pattern CURRENCY_FIRST =
      Pattern.compile("([-+(\u2212]?)" + GAP + CURRENCY + GAP + "([-+(\u2212.,\\d].*)");

  private static final Pattern CURRENCY_LAST =
      Pattern.compile("(.*[-)\\d])" + GAP + CURRENCY + "([-)]?)");

  private static final int LONGEST = 1000;
  private static final String SPACES = " '\u2019\u00a0\u202f\u2009";
  private static final Pattern POINT = pattern(',', '.');
  private static final Pattern COMMA = pattern('.', ',');
  private static final Pattern CODE = Pattern.compile("[-+]?0\\d.*|\\+\\d[\\d ]{6,}");

  /** Returns null if the text is no number under either mark. */
  public static @Nullable SpelledNumber parse(String text) {
    if (text.isEmpty() || text.length() > LONGEST) {
      return null;
    }
    SpelledNumber bare = parse(text, null);
    // Most other texts are dates, which are spared the search for a currency.
    boolean digitsAtEnds =
        Character.isDigit(text.charAt(0)) && Character.isDigit(text.charAt(text.length() - 1));
    return bare != null || digitsAtEnds ? bare : parseMoney(text);
  }

  private static @Nullable SpelledNumber parseMoney(String text) {
    Matcher money = CURRENCY_FIRST.matcher(text);
    if (!money.matches() && !money.usePattern(CURRENCY_LAST).matches()) {
      return null;
    }
    String amount = money.group(1) + money.group(3);
    // A spreadsheet's format for accounts shows zero as a dash.
    return parse(amount.equals("-") ? "0" : amount, money.group(2));
  }

  private static @Nullable SpelledNumber parse(String text, @Nullable String currency) {
    char first = text.charAt(0);
    String sign = "-";
    String digits;
    if (first == '-' || first == '\u2212') {
      digits = text.substring(1);
    } else if (first == '(' && text.endsWith(")")) {
      digits = text.substring(1, text.length() - 1);
    } else if (text.endsWith("-")) {
      digits = text.substring(0, text.length() - 1);
    } else {
      sign = "";
      digits = first == '+' ? text.substring(1) : text;
    }
    String withPoint = POINT.matcher(digits).matches() ? plain(sign, digits, '.') : null;
    String withComma = COMMA.matcher(digits).matches() ? plain(sign, digits, ',') : null;
    return withPoint == null && withComma == null
        ? null
        : new SpelledNumber(withPoint, withComma, currency);
  }

  /** Whether the text would lose something as a number, as {@code 007} and a phone number would. */
  public static boolean isCode(String text) {
    return CODE.matcher(text).matches();
  }

  public @Nullable String with(DecimalMark mark) {
    return mark == DecimalMark.POINT ? withPoint : withComma;
  }

  private static String plain(String sign, String digits, char mark) {
    StringBuilder plain = new StringBuilder(sign);
    for (int at = 0; at < digits.length(); at++) {
      char character = digits.charAt(at);
      if (character == mark) {
        plain.append('.');
      } else if (character != '.' && character != ',' && SPACES.indexOf(character) < 0) {
        plain.append(character);
      }
    }
    return plain.toString();
  }

  /** The last way to group digits is India's. */
  private static Pattern pattern(char group, char mark) {
    return Pattern.compile(
        ("(?=[M]?\\d)(?:\\d*|[1-9]\\d{0,2}([G"
                + SPACES
                + "])\\d{3}(?:\\1\\d{3})*|[1-9]\\d?(?:[G]\\d\\d)+[G]\\d{3})"
                + "(?:[M]\\d+)?(?:[eE][-+]?\\d{1,3})?")
            .replace('G', group)
            .replace('M', mark));
  }
}
