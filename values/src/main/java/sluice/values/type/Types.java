package sluice.values.type;

import static java.util.Objects.requireNonNull;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds types by name and OID, and sorts them into families. */
public final class Types {
  private static final Map<String, Kind> BY_NAME = names();
  private static final Map<Integer, SqlType> BY_OID = oids();

  private Types() {}

  /**
   * The kind with this lower-case name. As in SQL, {@code char} is {@code character}; the one-byte
   * type is named with its quotes.
   */
  public static @Nullable Kind byName(String name) {
    return BY_NAME.get(name);
  }

  public static @Nullable SqlType byOid(int oid) {
    return BY_OID.get(oid);
  }

  /** The type of an array's elements. */
  public static SqlType element(SqlType array) {
    return requireNonNull(array.element());
  }

  public static boolean isInteger(Kind kind) {
    return kind == Kind.SMALLINT || kind == Kind.INTEGER || kind == Kind.BIGINT;
  }

  public static boolean isFloat(Kind kind) {
    return kind == Kind.REAL || kind == Kind.DOUBLE;
  }

  public static boolean isNumber(Kind kind) {
    return isInteger(kind) || isFloat(kind) || kind == Kind.NUMERIC;
  }

  public static boolean isString(Kind kind) {
    return kind == Kind.TEXT || kind == Kind.VARCHAR || kind == Kind.CHAR || kind == Kind.NAME;
  }

  /** Whether this is {@code oid}, or one of the types that show an OID as a name. */
  public static boolean isOid(Kind kind) {
    return switch (kind) {
      case OID, REGCLASS, REGTYPE, REGPROC, REGNAMESPACE -> true;
      default -> false;
    };
  }

  /** Orders floats with both zeros equal, and NaN equal to itself and above every number. */
  public static int compareFloats(double left, double right) {
    return left == right ? 0 : Double.compare(left, right);
  }

  private static Map<String, Kind> names() {
    Map<String, Kind> names = new HashMap<>();
    for (Kind kind : EnumSet.complementOf(EnumSet.of(Kind.ARRAY))) {
      names.put(kind.sqlName(), kind);
      names.put(kind.catalogName(), kind);
    }
    names.putAll(
        Map.of(
            "int",
            Kind.INTEGER,
            "float",
            Kind.DOUBLE,
            "decimal",
            Kind.NUMERIC,
            "dec",
            Kind.NUMERIC));
    List.of("char", "nchar", "national char", "national character")
        .forEach(name -> names.put(name, Kind.CHAR));
    List.of("char", "nchar", "national char", "national character")
        .forEach(name -> names.put(name + " varying", Kind.VARCHAR));
    return names;
  }

  private static Map<Integer, SqlType> oids() {
    Map<Integer, SqlType> oids = new HashMap<>();
    for (Kind kind : EnumSet.complementOf(EnumSet.of(Kind.ARRAY))) {
      oids.put(kind.oid(), SqlType.of(kind));
      if (kind.arrayOid() != 0) {
        oids.put(kind.arrayOid(), SqlType.arrayOf(SqlType.of(kind)));
      }
    }
    return oids;
  }
}
