package sluice.values.format;

import java.util.Locale;
import java.util.regex.Pattern;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** The text of {@code regclass} and its kin: a name where there is one, else the OID. */
final class ObjectNameText {
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  private ObjectNameText() {}

  static long parse(Kind kind, String text, Formats formats) {
    if (text.equals("-")) {
      return 0;
    }
    if (DIGITS.matcher(text).matches()) {
      return NumberText.parseInteger(text, Kind.OID);
    }
    return kind == Kind.REGTYPE ? type(text).oid() : formats.names().oid(kind, text);
  }

  static String format(Kind kind, long oid, Formats formats) {
    if (oid == 0) {
      return "-";
    }
    SqlType type = kind == Kind.REGTYPE ? Types.byOid((int) oid) : null;
    return type == null ? formats.names().name(kind, oid) : type.toString();
  }

  private static SqlType type(String text) {
    String name =
        text.toLowerCase(Locale.ROOT)
            .replaceAll("\\([\\d,\\s]*\\)|pg_catalog\\.", " ")
            .replaceAll("\\s+", " ")
            .strip();
    boolean array = name.endsWith("[]") || name.startsWith("_");
    String element = name.replaceAll("^_| ?\\[]$", "");
    Kind kind = Types.byName(element);
    if (kind == null) {
      kind = Types.byName(element.replace("\"", ""));
    }
    if (kind == null) {
      throw new SqlException(SqlState.UNDEFINED_OBJECT, "type \"" + text + "\" does not exist");
    }
    return array ? SqlType.arrayOf(SqlType.of(kind)) : SqlType.of(kind);
  }
}
