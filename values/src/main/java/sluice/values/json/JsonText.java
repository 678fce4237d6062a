package sluice.values.json;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.memory.Budget;

/** Picks parts out of JSON text that is known to be valid, leaving each as it was written. */
public final class JsonText {
  /**
   * A member of an object, or an element of an array.
   *
   * @param key empty for an element
   */
  public record Member(String key, String value) {}

  private final String text;
  private int at;

  private JsonText(String text) {
    this.text = text;
    skipSeparators();
  }

  /** The name that {@code json_typeof} gives. */
  public static String typeOf(String json) {
    return switch (json.charAt(new JsonText(json).at)) {
      case '{' -> "object";
      case '[' -> "array";
      case '"' -> "string";
      case 't', 'f' -> "boolean";
      case 'n' -> "null";
      default -> "number";
    };
  }

  public static boolean isObject(String json) {
    return typeOf(json).equals("object");
  }

  public static boolean isArray(String json) {
    return typeOf(json).equals("array");
  }

  /** The members of an object or array, in the order written; a scalar has none. */
  public static List<Member> members(String json) {
    JsonText scan = new JsonText(json);
    char open = json.charAt(scan.at++);
    List<Member> members = new ArrayList<>();
    while ((open == '{' || open == '[') && scan.hasNext()) {
      String key = open == '{' ? unquote(scan.next()) : "";
      members.add(new Member(key, scan.next()));
      Budget.checkElements(members.size());
    }
    return members;
  }

  /** The value of an object's key; where the key repeats, the last. */
  public static @Nullable String field(String json, String key) {
    JsonText scan = new JsonText(json);
    boolean object = json.charAt(scan.at++) == '{';
    String found = null;
    while (object && scan.hasNext()) {
      if (unquote(scan.next()).equals(key)) {
        found = scan.next();
      } else {
        scan.skipValue();
      }
    }
    return found;
  }

  /** An array's element, counted from zero, or from the end if the index is negative. */
  public static @Nullable String element(String json, long index) {
    List<Member> elements = isArray(json) ? members(json) : List.of();
    long position = index < 0 ? index + elements.size() : index;
    return position >= 0 && position < elements.size()
        ? elements.get((int) position).value()
        : null;
  }

  /** A value as SQL text: a string without its quotes, and JSON's null as NULL. */
  public static @Nullable String toText(@Nullable String json) {
    if (json == null) {
      return null;
    }
    return switch (typeOf(json)) {
      case "null" -> null;
      case "string" -> unquote(json.strip());
      default -> json.strip();
    };
  }

  private static String unquote(String quoted) {
    return quoted.indexOf('\\') < 0
        ? quoted.substring(1, quoted.length() - 1)
        : (String) Json.parse(quoted);
  }

  private boolean hasNext() {
    skipSeparators();
    return text.charAt(at) != '}' && text.charAt(at) != ']';
  }

  private String next() {
    return text.substring(skipValue(), at);
  }

  /** Returns where the value starts. */
  private int skipValue() {
    skipSeparators();
    int start = at;
    int depth = 0;
    do {
      char next = text.charAt(at++);
      if (next == '"') {
        skipString();
      } else if (next == '{' || next == '[') {
        depth++;
      } else if (next == '}' || next == ']') {
        depth--;
      }
    } while (depth > 0
        || !(isSeparator(text.charAt(at)) || text.charAt(at) == '}' || text.charAt(at) == ']'));
    return start;
  }

  private void skipString() {
    for (char next = text.charAt(at++); next != '"'; next = text.charAt(at++)) {
      if (next == '\\') {
        at++;
      }
    }
  }

  private void skipSeparators() {
    while (isSeparator(text.charAt(at))) {
      at++;
    }
  }

  private static boolean isSeparator(char next) {
    return next <= ' ' || next == ',' || next == ':';
  }
}
