package sluice.loader.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sluice.loader.value.MissingValues;
import sluice.loader.value.Shape;
import sluice.values.bytes.ByteWriter;

/** One value of a {@link Row}, which reuses it for the next record. */
public final class Cell {
  /** How a value is written. */
  public enum Form {
    /** Text without quotes. */
    BARE,
    QUOTED,
    NULL,
    /** A number of JSON, whose mark is always a point. */
    NUMBER,
    BOOLEAN,
    /** An array or object of JSON. */
    NESTED
  }

  private final ByteWriter unescaped = new ByteWriter(0);
  private byte[] data = unescaped.array();
  private int from;
  private int to;
  private int field;
  private Form form = Form.NULL;
  private @Nullable Shape shape;
  private int tokenFrom;
  private int tokenTo;

  /** The index of its field among those of the file. */
  public int field() {
    return field;
  }

  public Form form() {
    return form;
  }

  /** The array that holds the value, without quotes or escapes. */
  public byte[] data() {
    return data;
  }

  public int from() {
    return from;
  }

  public int to() {
    return to;
  }

  /** Where a JSON value starts in its row, as it is written. */
  public int tokenFrom() {
    return tokenFrom;
  }

  public int tokenTo() {
    return tokenTo;
  }

  public String text() {
    return new String(data, from, to - from, UTF_8);
  }

  public Shape shape() {
    if (shape == null) {
      shape = Shape.of(data, from, to);
    }
    return shape;
  }

  /** Whether it is empty, or a word such as {@code NA}. */
  public boolean isMissing() {
    return isEmpty() || (startsWithOneOf("nN#\\") && MissingValues.includes(text()));
  }

  public boolean isBoolean() {
    return form == Form.BOOLEAN
        || (startsWithOneOf("tTfF")
            && (text().equalsIgnoreCase("true") || text().equalsIgnoreCase("false")));
  }

  /** A look that spares most values a string. */
  boolean startsWithOneOf(String characters) {
    return from < to
        && (data[from] > '9' || data[from] < '0')
        && characters.indexOf(data[from]) >= 0;
  }

  boolean isEmpty() {
    return from == to;
  }

  boolean is(byte[] text) {
    return Arrays.equals(data, from, to, text, 0, text.length);
  }

  void set(int index, Form written, byte[] source, int start, int end) {
    field = index;
    form = written;
    data = source;
    from = start;
    to = end;
    shape = null;
  }

  void setToken(int start, int end) {
    tokenFrom = start;
    tokenTo = end;
  }

  void setNull() {
    form = Form.NULL;
  }

  /** Room for a value that has to be rewritten. */
  ByteWriter scratch() {
    return unescaped.clear();
  }
}
