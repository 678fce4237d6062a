package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.INVALID_PARAMETER_VALUE;
import static sluice.values.error.SqlState.INVALID_TABLE_DEFINITION;
import static sluice.values.error.SqlState.SYNTAX_ERROR;
import static sluice.values.error.SqlState.UNDEFINED_OBJECT;

import java.util.List;
import java.util.Set;
import sluice.parser.syntax.TypeName;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Finds the type that a name and its modifiers stand for. */
public final class TypeNames {
  private static final int MAX_LENGTH = 10_485_760;
  private static final int MAX_DIGITS = 1000;
  private static final int MAX_FRACTION = 6;
  private static final int REAL_BITS = 24;
  private static final int DOUBLE_BITS = 53;
  private static final Set<String> SERIALS =
      Set.of("serial", "bigserial", "smallserial", "serial2", "serial4", "serial8");
  private static final Set<String> MISSING =
      Set.of(
          "bit",
          "varbit",
          "money",
          "inet",
          "cidr",
          "macaddr",
          "xml",
          "point",
          "line",
          "lseg",
          "box",
          "path",
          "polygon",
          "circle",
          "tsvector",
          "tsquery",
          "jsonpath",
          "timetz",
          "time with time zone",
          "int4range",
          "int8range",
          "numrange",
          "tsrange",
          "tstzrange",
          "daterange",
          "record");

  private TypeNames() {}

  public static SqlType resolve(TypeName name) {
    if (name.name().startsWith("_") && Types.byName(name.name().substring(1)) != null) {
      // The name under which pg_type lists an array.
      return resolve(
          new TypeName(
              name.name().substring(1), name.modifiers(), name.fields(), true, name.position()));
    }
    SqlType type = modified(kind(name), name);
    return name.array() ? SqlType.arrayOf(type) : type;
  }

  /** The type of a column, in which nothing would hold an interval to its units. */
  static SqlType ofColumn(TypeName name) {
    SqlType type = resolve(name);
    if (type.kind() == Kind.UNKNOWN) {
      throw error(
          INVALID_TABLE_DEFINITION,
          name.position(),
          "a column cannot have the pseudo-type unknown");
    }
    if (!name.fields().isEmpty()) {
      throw unsupported(
          name.position(), "an interval column with units", "Declare it as interval.");
    }
    return type;
  }

  private static Kind kind(TypeName name) {
    Kind kind = Types.byName(name.name());
    if (kind != null && !(kind == Kind.UNKNOWN && name.array())) {
      return kind;
    }
    if (SERIALS.contains(name.name())) {
      throw unsupported(
          name.position(),
          "type " + name.name(),
          "Use uuid DEFAULT gen_random_uuid(), or a stream's _offset.");
    }
    if (MISSING.contains(name.name())) {
      throw unsupported(
          name.position(), "type " + name.name(), "Hold such values as text or jsonb.");
    }
    throw error(UNDEFINED_OBJECT, name.position(), "type \"%s\" does not exist", name.name());
  }

  private static SqlType modified(Kind kind, TypeName name) {
    List<Integer> modifiers = name.modifiers();
    if (modifiers.isEmpty()) {
      return name.isBareCharacter() ? SqlType.of(kind, 1) : SqlType.of(kind);
    }
    if (modifiers.size() > (kind == Kind.NUMERIC ? 2 : 1)) {
      throw error(INVALID_PARAMETER_VALUE, name.position(), "invalid type modifier");
    }
    int first = modifiers.get(0);
    if (name.name().equals("float")) {
      return within(first, 1, DOUBLE_BITS, "precision for type float", name) > REAL_BITS
          ? SqlType.DOUBLE
          : SqlType.REAL;
    }
    return switch (kind) {
      case NUMERIC ->
          SqlType.numeric(
              within(first, 1, MAX_DIGITS, "NUMERIC precision " + first, name),
              modifiers.size() == 1
                  ? 0
                  : within(
                      modifiers.get(1),
                      -MAX_DIGITS,
                      MAX_DIGITS,
                      "NUMERIC scale " + modifiers.get(1),
                      name));
      case VARCHAR, CHAR ->
          SqlType.of(kind, within(first, 1, MAX_LENGTH, "length for type " + name.name(), name));
      case TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL ->
          SqlType.of(
              kind,
              within(
                  Math.min(first, MAX_FRACTION),
                  0,
                  MAX_FRACTION,
                  "precision for type " + name.name(),
                  name));
      default ->
          throw error(
              SYNTAX_ERROR,
              name.position(),
              "type modifier is not allowed for type \"%s\"",
              name.name());
    };
  }

  private static int within(int value, int least, int most, String what, TypeName name) {
    if (value < least || value > most) {
      throw error(
          INVALID_PARAMETER_VALUE,
          name.position(),
          "%s must be between %d and %d",
          what,
          least,
          most);
    }
    return value;
  }
}
