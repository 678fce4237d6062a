package sluice.values.function.template;

import java.util.Locale;
import sluice.values.function.text.StringFunctions;

/** Ordinal and Roman numbers. */
final class Numerals {
  private static final int[] VALUES = {1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1};
  private static final String[] LETTERS = {
    "M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"
  };

  private Numerals() {}

  /** The suffix for a number's digits, in the case in which {@code TH} was written. */
  static String ordinalSuffix(String digits, String written) {
    boolean teen = digits.length() > 1 && digits.charAt(digits.length() - 2) == '1';
    String suffix =
        switch (teen ? '0' : digits.charAt(digits.length() - 1)) {
          case '1' -> "ST";
          case '2' -> "ND";
          case '3' -> "RD";
          default -> "TH";
        };
    return inCaseOf(written, suffix);
  }

  static String roman(int number) {
    StringBuilder out = new StringBuilder();
    int rest = number;
    for (int i = 0; i < VALUES.length; i++) {
      out.append(LETTERS[i].repeat(rest / VALUES[i]));
      rest %= VALUES[i];
    }
    return out.toString();
  }

  /** Gives an upper-case word the case of the field that asks for it. */
  static String inCaseOf(String written, String word) {
    if (Character.isLowerCase(written.charAt(0))) {
      return word.toLowerCase(Locale.ROOT);
    }
    return written.chars().anyMatch(Character::isLowerCase)
        ? StringFunctions.capitalize(word)
        : word;
  }
}
