package sluice.values.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.memory.Budget;
import sluice.values.type.Numerics;
import sluice.values.type.Strings;

/**
 * Reads and writes jsonb trees. A tree is a {@code Map} in key order, a {@code List}, a {@code
 * String}, a {@code BigDecimal}, a {@code Boolean} or {@link #NULL}.
 */
public final class Json {
  /** The deepest nesting of arrays and objects. */
  public static final int MAX_DEPTH = 500;

  public static final Object NULL = Literal.NULL;

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNumberLength(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private enum Literal {
    NULL
  }

  private Json() {}

  /** An empty object, which keeps its keys shortest first. */
  public static Map<String, Object> newObject() {
    return new TreeMap<>(Json::compareKeys);
  }

  @SuppressWarnings("unchecked")
  public static Map<String, Object> asObject(Object tree) {
    return (Map<String, Object>) tree;
  }

  @SuppressWarnings("unchecked")
  public static List<Object> asArray(Object tree) {
    return (List<Object>) tree;
  }

  public static boolean isScalar(Object tree) {
    return !(tree instanceof Map<?, ?> || tree instanceof List<?>);
  }

  public static Object parse(String text) {
    return read(text, true);
  }

  /** Refuses text that is not JSON. */
  public static String checked(String text) {
    read(text, false);
    return text;
  }

  /** The text as jsonb. */
  public static String canonical(String text) {
    return print(parse(text));
  }

  public static String print(Object tree) {
    StringBuilder out = new StringBuilder();
    print(tree, out, 0, false);
    return out.toString();
  }

  /** The tree with each member on a line of its own. */
  public static String indented(Object tree) {
    StringBuilder out = new StringBuilder();
    print(tree, out, 0, true);
    return out.toString();
  }

  public static String quote(String text) {
    StringBuilder out = new StringBuilder(text.length() + 2);
    quote(text, out);
    return out.toString();
  }

  private static Object read(String text, boolean keep) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      if (parser.nextToken() == null) {
        throw invalid("The input string ended unexpectedly.");
      }
      Object tree = value(parser, 0, keep, new int[1]);
      if (parser.nextToken() != null) {
        throw invalid("Expected end of input, but found \"" + parser.getText() + "\".");
      }
      return tree;
    } catch (JsonProcessingException e) {
      long offset = e.getLocation() == null ? 0 : e.getLocation().getCharOffset();
      throw invalid(
          e.getOriginalMessage().contains("end-of-input")
              ? "The input string ended unexpectedly."
              : "The input is invalid near character " + (offset + 1) + ".");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads a value, and counts in {@code nodes} those that it keeps. */
  private static Object value(JsonParser parser, int depth, boolean keep, int[] nodes)
      throws IOException {
    JsonToken token = parser.currentToken();
    if (keep) {
      Budget.checkElements(++nodes[0]);
    }
    if (token == JsonToken.START_OBJECT) {
      checkDepth(depth);
      Map<String, Object> members = newObject();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String key = keep ? string(parser.currentName()) : "";
        parser.nextToken();
        members.put(key, value(parser, depth + 1, keep, nodes));
      }
      return members;
    }
    if (token == JsonToken.START_ARRAY) {
      checkDepth(depth);
      List<Object> elements = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        Object element = value(parser, depth + 1, keep, nodes);
        if (keep) {
          elements.add(element);
        }
      }
      return elements;
    }
    if (!keep || token == JsonToken.VALUE_NULL) {
      return NULL;
    }
    if (token.isBoolean()) {
      return parser.getBooleanValue();
    }
    return token.isNumeric() ? Numerics.ofDecimal(parser.getText()) : string(parser.getText());
  }

  private static String string(String text) {
    for (int at = 0; at < text.length(); ) {
      int character = text.codePointAt(at);
      if (character == 0) {
        throw new SqlException(
                SqlState.UNTRANSLATABLE_CHARACTER, "unsupported Unicode escape sequence")
            .withDetail("\\u0000 cannot be converted to text.");
      }
      if (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE) {
        throw invalid("Unicode low surrogate must follow a high surrogate.");
      }
      at += Character.charCount(character);
    }
    return text;
  }

  private static void print(Object tree, StringBuilder out, int depth, boolean indent) {
    if (isScalar(tree)) {
      printScalar(tree, out);
      return;
    }
    checkDepth(depth);
    boolean object = tree instanceof Map<?, ?>;
    out.append(object ? '{' : '[');
    String separator = "";
    for (Object member : object ? asObject(tree).entrySet() : asArray(tree)) {
      out.append(separator).append(indent ? "\n" + "    ".repeat(depth + 1) : "");
      separator = indent ? "," : ", ";
      if (member instanceof Map.Entry<?, ?> entry) {
        quote((String) entry.getKey(), out);
        print(entry.getValue(), out.append(": "), depth + 1, indent);
      } else {
        print(member, out, depth + 1, indent);
      }
      Strings.checkLength(out.length());
    }
    out.append(indent ? "\n" + "    ".repeat(depth) : "").append(object ? '}' : ']');
  }

  private static void printScalar(Object scalar, StringBuilder out) {
    if (scalar instanceof String text) {
      quote(text, out);
    } else if (scalar instanceof BigDecimal number) {
      out.append(number.toPlainString());
    } else {
      out.append(scalar == NULL ? "null" : scalar);
    }
  }

  private static void quote(String text, StringBuilder out) {
    out.append('"');
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (next >= ' ' && next != '"' && next != '\\') {
        out.append(next);
      } else {
        int known = "\"\\\b\f\n\r\t".indexOf(next);
        out.append('\\')
            .append(known < 0 ? "u" + HexFormat.of().toHexDigits(next) : "\"\\bfnrt".charAt(known));
      }
    }
    out.append('"');
  }

  private static int compareKeys(String left, String right) {
    int order = Integer.compare(byteLength(left), byteLength(right));
    return order != 0 ? order : Strings.compare(left, right);
  }

  private static int byteLength(String text) {
    int length = text.length();
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (next >= 0x80) {
        length += next < 0x800 || Character.isSurrogate(next) ? 1 : 2;
      }
    }
    return length;
  }

  private static void checkDepth(int depth) {
    if (depth >= MAX_DEPTH) {
      throw new SqlException(
          SqlState.STATEMENT_TOO_COMPLEX, "JSON is nested more than " + MAX_DEPTH + " levels deep");
    }
  }

  private static SqlException invalid(String detail) {
    return new SqlException(
            SqlState.INVALID_TEXT_REPRESENTATION, "invalid input syntax for type json")
        .withDetail(detail);
  }
}
