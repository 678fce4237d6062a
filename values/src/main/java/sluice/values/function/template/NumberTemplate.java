package sluice.values.function.template;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.NumberText;
import sluice.values.function.text.StringEditing;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;

/** A template for numbers, such as {@code FM999,990.00}. */
public final class NumberTemplate {
  private static final Pattern ITEM =
      Pattern.compile(
          "EEEE|eeee|FM|fm|MI|mi|PL|pl|PR|pr|RN|rn|SG|sg|TH|th|\"(?:[^\"\\\\]|\\\\.?)*+\"?|\\\\\"|.",
          Pattern.DOTALL);

  /** In quotes a backslash escapes any character. */
  private static final Pattern QUOTING = Pattern.compile("\\\\(.)|\"", Pattern.DOTALL);

  private static final int ROMAN_WIDTH = 15;

  /** The fields under their upper-case names, and the literal text between them. */
  private final List<Item> items = new ArrayList<>();

  private final Set<String> fields = new HashSet<>();
  private int wholeDigits;
  private int fractionDigits;
  private int shiftedDigits;
  private int firstZero = Integer.MAX_VALUE;
  private int lastZero = -1;
  private boolean signFollows;

  private record Item(String field, String text) {
    boolean isDigit() {
      return field.equals("9") || field.equals("0");
    }

    /** What it stands for, if it is no field. */
    String literal() {
      return QUOTING.matcher(text).replaceAll("$1");
    }
  }

  NumberTemplate(String template) {
    Matcher item = ITEM.matcher(template);
    while (item.find()) {
      String field = item.group().toUpperCase(Locale.ROOT);
      add(new Item(field.equals("D") ? "." : field.equals("G") ? "," : field, item.group()));
    }
    if (Stream.of("S", "MI", "SG", "PR").filter(fields::contains).count() > 1) {
      throw new SqlException(
          SqlState.SYNTAX_ERROR, "cannot use more than one of \"S\", \"MI\", \"SG\" and \"PR\"");
    }
  }

  String print(BigDecimal value) {
    BigDecimal rounded =
        value.scaleByPowerOfTen(shiftedDigits).setScale(fractionDigits, RoundingMode.HALF_UP);
    return print(value, rounded, rounded.signum() < 0, RoundingMode.HALF_UP);
  }

  /** A float keeps its sign even if it rounds to zero, and shows no places beyond its precision. */
  String print(double value, int significantDigits) {
    BigDecimal exact = new BigDecimal(value);
    BigDecimal shifted = exact.scaleByPowerOfTen(shiftedDigits);
    long places =
        Math.min(
            fractionDigits,
            significantDigits
                - Math.max(Numerics.wholeDigits(shifted.setScale(0, RoundingMode.HALF_EVEN)), 1));
    BigDecimal rounded = shifted.setScale((int) Math.max(places, 0), RoundingMode.HALF_EVEN);
    return print(exact, rounded, Double.doubleToRawLongBits(value) < 0, RoundingMode.HALF_EVEN);
  }

  /** Reads the digits, point and sign of a text, passing over whatever else it holds. */
  BigDecimal read(String text) {
    if (Stream.of("RN", "EEEE", "V").anyMatch(fields::contains)) {
      throw SqlException.unsupported(
          "reading a number by RN, EEEE or V",
          "For EEEE, cast the text to numeric. For V, read it without, and divide.");
    }
    StringBuilder number =
        new StringBuilder(
            text.contains("-") || (fields.contains("PR") && text.contains("<")) ? "-" : "");
    int at = 0;
    boolean inFraction = false;
    int places = 0;
    for (Item item : items) {
      boolean numeric = item.isDigit() || item.field().equals(".");
      while (numeric && at < text.length() && " +-<".indexOf(text.charAt(at)) >= 0) {
        at++;
      }
      if (at == text.length()) {
        break;
      }
      char next = text.charAt(at);
      boolean digit = next >= '0' && next <= '9';
      if (numeric && digit && (!inFraction || places++ < fractionDigits)) {
        number.append(next);
      }
      if (numeric && next == '.' && fields.contains(".") && !inFraction) {
        number.append(next);
        inFraction = true;
      }
      if (numeric || (!digit && next != '.' && !item.field().equals("FM"))) {
        at++;
      }
    }
    return Numerics.fit(
        NumberText.parseNumeric(number.isEmpty() ? " " : number.toString()),
        SqlType.numeric(wholeDigits + fractionDigits, Math.min(places, fractionDigits)));
  }

  private String print(
      BigDecimal value, BigDecimal rounded, boolean negative, RoundingMode rounding) {
    if (fields.contains("RN")) {
      return roman(value.setScale(0, rounding));
    }
    return fields.contains("EEEE")
        ? scientific(value, negative, rounding)
        : new Printing(rounded, negative).run();
  }

  private void add(Item item) {
    if (item.field().equals("0")) {
      lastZero = wholeDigits + fractionDigits;
      firstZero = Math.min(firstZero, lastZero);
    }
    if (item.isDigit()) {
      if (fields.contains(".")) {
        fractionDigits++;
      } else {
        wholeDigits++;
      }
      shiftedDigits += fields.contains("V") ? 1 : 0;
    }
    if (item.field().equals("S")) {
      signFollows = wholeDigits + fractionDigits > 0;
    }
    if (!fields.add(item.field()) && item.field().equals(".")) {
      throw new SqlException(SqlState.SYNTAX_ERROR, "multiple decimal points");
    }
    items.add(item);
  }

  private String roman(BigDecimal whole) {
    boolean writable = whole.signum() > 0 && whole.compareTo(BigDecimal.valueOf(4000)) < 0;
    String written =
        items.stream().filter(item -> item.field().equals("RN")).findFirst().orElseThrow().text();
    String numeral =
        writable
            ? Numerals.inCaseOf(written, Numerals.roman(whole.intValue()))
            : "#".repeat(ROMAN_WIDTH);
    return fields.contains("FM") ? numeral : StringEditing.padStart(numeral, ROMAN_WIDTH, " ");
  }

  private String scientific(BigDecimal value, boolean negative, RoundingMode rounding) {
    BigDecimal rounded = value.round(new MathContext(fractionDigits + 1, rounding));
    int exponent = value.signum() == 0 ? 0 : (int) Numerics.wholeDigits(rounded) - 1;
    return (negative || value.signum() < 0 ? "-" : " ")
        + rounded.abs().scaleByPowerOfTen(-exponent).setScale(fractionDigits).toPlainString()
        + String.format(Locale.ROOT, "e%+03d", exponent);
  }

  /** One number on its way through the template. */
  private final class Printing {
    private final StringBuilder out = new StringBuilder();
    private final boolean compact = fields.contains("FM");
    private final boolean negative;
    private final String whole;

    /** A character for each digit position; a space before the number, and none after it. */
    private final String digits;

    private final boolean hasPlaces;

    private boolean started;

    Printing(BigDecimal rounded, boolean negative) {
      this.negative = negative;
      String[] parts = (rounded.abs().toPlainString() + ".").split("\\.", -1);
      whole =
          parts[0].equals("0") && fields.contains(".") && wholeDigits > 0 && fractionDigits > 0
              ? ""
              : parts[0];
      String fraction = parts[1];
      hasPlaces = !fraction.isEmpty();
      while (compact && fraction.endsWith("0") && wholeDigits + fraction.length() - 1 > lastZero) {
        fraction = fraction.substring(0, fraction.length() - 1);
      }
      String shown = whole.isEmpty() && fraction.isEmpty() && wholeDigits > 0 ? "0" : whole;
      digits =
          shown.length() > wholeDigits
              ? "#".repeat(wholeDigits + parts[1].length())
              : " ".repeat(wholeDigits - shown.length()) + shown + fraction;
    }

    String run() {
      int position = 0;
      int lastOfNumber = out.length();
      for (Item item : items) {
        if (item.isDigit()) {
          digit(position++);
        } else if (item.field().equals(".")) {
          start().append(!hasPlaces && !digits.startsWith("#") ? "" : ".");
        } else {
          out.append(other(item));
        }
        if (item.isDigit() || item.field().equals(".")) {
          lastOfNumber = out.length();
        }
      }
      return out.insert(lastOfNumber, closingSign()).toString();
    }

    private void digit(int position) {
      if (position >= digits.length()) {
        return;
      }
      char digit = digits.charAt(position);
      if (digit != ' ' || position >= firstZero) {
        start().append(digit == ' ' ? '0' : digit);
      } else {
        out.append(blank());
      }
    }

    /** The sign stands straight before the first digit. */
    private StringBuilder start() {
      if (!started) {
        out.append(openingSign());
      }
      started = true;
      return out;
    }

    private String openingSign() {
      if (fields.contains("S")) {
        return signFollows ? "" : negative ? "-" : "+";
      }
      if (fields.contains("MI") || fields.contains("SG")) {
        return "";
      }
      return !negative ? blank() : fields.contains("PR") ? "<" : "-";
    }

    private String closingSign() {
      if (signFollows) {
        return negative ? "-" : "+";
      }
      return !fields.contains("PR") ? "" : negative ? ">" : blank();
    }

    private String other(Item item) {
      return switch (item.field()) {
        case "," -> started ? "," : blank();
        case "L" -> " ";
        case "MI" -> negative ? "-" : blank();
        case "PL" -> negative ? blank() : "+";
        case "SG" -> negative ? "-" : "+";
        case "TH" ->
            negative || fields.contains(".") || digits.startsWith("#")
                ? ""
                : Numerals.ordinalSuffix(whole, item.text());
        case "FM", "S", "PR", "V" -> "";
        default -> item.literal();
      };
    }

    private String blank() {
      return compact ? "" : " ";
    }
  }
}
