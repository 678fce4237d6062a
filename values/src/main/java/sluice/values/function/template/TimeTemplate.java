package sluice.values.function.template;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.type.Strings;
import sluice.values.type.Timestamps;

/** A template for dates and times, cut into its fields and the text between them. */
public final class TimeTemplate {
  private static final Pattern ITEM =
      Pattern.compile(
          "(?<fill>FM|fm)?(?:TM|tm)?(?<field>Month|Mon|Day|Dy|"
              + inBothCases(
                  "A\\.D\\.|A\\.M\\.|B\\.C\\.|P\\.M\\.|AD|AM|BC|PM|CC|DAY|DDD|DD|DY|D|FF[1-6]|FX|HH24|HH12|HH|IDDD|ID|IW|IYYY|IYY|IY|I|J|"
                      + "MI|MM|MONTH|MON|MS|OF|Q|RM|SSSSS|SSSS|SS|TZH|TZM|TZ|US|WW|W|Y,YYY|YYYY|YYY|YY|Y")
              + ")(?<ordinal>TH|th)?|\"(?<quoted>(?:[^\"\\\\]|\\\\.)*+)\"?|\\\\(?=\")(?<escaped>.)|.",
          Pattern.DOTALL);

  private final List<Item> items;

  /** The span within which all times print alike. */
  private final long grain;

  /**
   * A stream's times come close together, so most print as the one before. Threads may race for it.
   */
  private @Nullable Printed last;

  private record Printed(long grains, @Nullable ZoneId zone, String text) {}

  private TimeTemplate(List<Item> items) {
    this.items = items;
    grain = items.stream().anyMatch(Item::isFraction) ? 1 : Timestamps.SECOND;
  }

  List<Item> items() {
    return items;
  }

  /** Writes a finite timestamp or, given a zone, a moment. */
  String print(long time, @Nullable ZoneId zone) {
    long grains = Math.floorDiv(time, grain);
    Printed printed = last;
    if (printed == null || printed.grains != grains || !Objects.equals(printed.zone, zone)) {
      printed = new Printed(grains, zone, new TimePrinter(time, zone).print(this));
      last = printed;
    }
    return printed.text;
  }

  /**
   * A field, or literal text.
   *
   * @param field the field's name in upper case; empty for literal text
   * @param text the field as it was written, or one character of literal text
   * @param padded false after {@code FM}, and for literal text in quotes
   * @param ordinal {@code TH}, {@code th} or empty
   */
  record Item(String field, String text, boolean padded, String ordinal) {
    /** Whether it is a space or a mark outside quotes, which on input stands for any other. */
    boolean isSeparator() {
      return field.isEmpty() && padded && isSeparator(text.charAt(0));
    }

    static boolean isSeparator(char character) {
      return Strings.isSpace(character)
          || character > ' ' && character < 0x7f && !Character.isLetterOrDigit(character);
    }

    /** Whether it is a part of a second. */
    boolean isFraction() {
      return field.equals("MS") || field.equals("US") || field.startsWith("FF");
    }

    /** The digits to which a number in this field is padded. */
    int width() {
      return switch (field) {
        case "US" -> 6;
        case "YYYY", "IYYY" -> 4;
        case "DDD", "IDDD", "MS", "YYY", "IYY" -> 3;
        case "D", "ID", "I", "Y", "Q", "W", "J", "SSSS", "SSSSS" -> 1;
        default -> field.startsWith("FF") ? field.charAt(2) - '0' : 2;
      };
    }
  }

  static TimeTemplate parse(String template) {
    List<Item> items = new ArrayList<>();
    Matcher item = ITEM.matcher(template);
    while (item.find()) {
      String field = item.group("field");
      if (field != null) {
        items.add(
            new Item(
                field.toUpperCase(Locale.ROOT),
                field,
                item.group("fill") == null,
                Objects.toString(item.group("ordinal"), "")));
      } else if (item.group("quoted") != null) {
        item.group("quoted")
            .replaceAll("\\\\(.)", "$1")
            .codePoints()
            .forEach(
                character -> items.add(new Item("", Character.toString(character), false, "")));
      } else {
        items.add(
            new Item(
                "",
                Objects.toString(item.group("escaped"), item.group()),
                item.group("escaped") == null,
                ""));
      }
    }
    return new TimeTemplate(items);
  }

  private static String inBothCases(String fields) {
    return fields + "|" + fields.toLowerCase(Locale.ROOT);
  }
}
