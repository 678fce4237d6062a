package sluice.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * What a record was before a client rewrote it. Under the option {@code ORIGIN}, each record of a
 * {@code COPY} starts with one, and it is diverted in the record's place.
 *
 * @param fault why the client could not read the record, if it could not
 */
public record RecordOrigin(String position, byte[] bytes, @Nullable SqlException fault) {
  /** In JSON, the origin is the value of an empty key, which no column can have. */
  public static final String JSON_START = "{\"\":\"";

  private static final String PART = "([A-Za-z0-9+/]*+={0,2})";
  private static final Pattern FORM =
      Pattern.compile(
          "(?:"
              + Pattern.quote(JSON_START)
              + ")?"
              + PART
              + ":"
              + PART
              + "(?::(\\w{5}):"
              + PART
              + ")?");

  /** The origin with which a record starts. */
  public static RecordOrigin decode(byte[] record) {
    Matcher parts = FORM.matcher(new String(record, StandardCharsets.ISO_8859_1));
    if (!parts.lookingAt()) {
      throw invalid();
    }
    SqlException fault = null;
    if (parts.group(3) != null) {
      SqlState state = SqlState.ofCode(parts.group(3));
      if (state == null) {
        throw invalid();
      }
      fault = new SqlException(state, text(parts.group(4)));
    }
    return new RecordOrigin(text(parts.group(1)), bytes(parts.group(2)), fault);
  }

  public byte[] encode() {
    Base64.Encoder base64 = Base64.getEncoder();
    ByteWriter out = new ByteWriter(2 * bytes.length + 32);
    out.write(base64.encode(position.getBytes(UTF_8))).writeByte(':').write(base64.encode(bytes));
    if (fault != null) {
      out.write((":" + fault.state().code() + ":").getBytes(UTF_8))
          .write(base64.encode(fault.explanation().getBytes(UTF_8)));
    }
    return out.toArray();
  }

  private static String text(String part) {
    return new String(bytes(part), UTF_8).replace('\0', '\ufffd');
  }

  private static byte[] bytes(String part) {
    try {
      return Base64.getDecoder().decode(part);
    } catch (IllegalArgumentException notBase64) {
      throw invalid();
    }
  }

  private static SqlException invalid() {
    return new SqlException(
        SqlState.BAD_COPY_FILE_FORMAT, "a malformed record does not start with a valid origin");
  }
}
