package sluice.values.function;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Which casts exist, and where each may be left unwritten. */
public final class Coercions {
  private static final List<Kind> WIDENING =
      List.of(Kind.SMALLINT, Kind.INTEGER, Kind.BIGINT, Kind.NUMERIC, Kind.REAL, Kind.DOUBLE);
  private static final List<Kind> INSTANTS = List.of(Kind.DATE, Kind.TIMESTAMP, Kind.TIMESTAMPTZ);

  /** Where a cast is wanted. Each context allows all that those before it do. */
  public enum Context {
    IMPLICIT,
    ASSIGNMENT,
    EXPLICIT
  }

  private Coercions() {}

  public static boolean allows(SqlType from, SqlType to, Context context) {
    if (from.element() != null && to.element() != null) {
      return allows(from.element(), to.element(), context);
    }
    Context needed = needed(from.kind(), to.kind());
    return needed != null && needed.compareTo(context) <= 0;
  }

  /**
   * The type to which the branches of a construct such as {@code CASE} or {@code UNION} convert. It
   * keeps modifiers only if all the types agree on them.
   */
  public static SqlType commonType(List<SqlType> types, String construct) {
    SqlType chosen = candidate(types);
    for (SqlType type : types) {
      if (type.kind() != Kind.UNKNOWN && Category.of(type) != Category.of(chosen)) {
        throw new SqlException(
            SqlState.DATATYPE_MISMATCH,
            construct + " types " + chosen + " and " + type.unlimited() + " cannot be matched");
      }
    }
    for (SqlType type : types) {
      if (!allows(type, chosen, Context.IMPLICIT)) {
        throw new SqlException(
            SqlState.CANNOT_COERCE,
            construct + " could not convert type " + type.unlimited() + " to " + chosen);
      }
    }
    boolean agree =
        !types.isEmpty()
            && types.get(0).kind() != Kind.UNKNOWN
            && types.stream().allMatch(types.get(0)::equals);
    return agree ? types.get(0) : chosen;
  }

  /** The common type without modifiers, if the types have one. */
  public static SqlType candidate(List<SqlType> types) {
    SqlType chosen = null;
    for (SqlType type : types) {
      if (type.kind() != Kind.UNKNOWN && (chosen == null || outranks(type, chosen))) {
        chosen = type;
      }
    }
    return chosen == null ? SqlType.TEXT : chosen.unlimited();
  }

  private static boolean outranks(SqlType type, SqlType chosen) {
    return Category.of(type) == Category.of(chosen)
        && !Category.isPreferred(chosen)
        && allows(chosen, type, Context.IMPLICIT)
        && !allows(type, chosen, Context.IMPLICIT);
  }

  private static @Nullable Context needed(Kind from, Kind to) {
    if (from == to || from == Kind.UNKNOWN) {
      return Context.IMPLICIT;
    }
    for (List<Kind> ladder : List.of(WIDENING, INSTANTS)) {
      if (ladder.contains(from) && ladder.contains(to)) {
        return ladder.indexOf(from) < ladder.indexOf(to) ? Context.IMPLICIT : Context.ASSIGNMENT;
      }
    }
    if (Types.isString(to)) {
      boolean implicit =
          from == Kind.NAME || from == Kind.INTERNAL_CHAR ? to == Kind.TEXT : Types.isString(from);
      return implicit ? Context.IMPLICIT : Context.ASSIGNMENT;
    }
    if (Types.isString(from)) {
      if (to == Kind.REGCLASS && (from == Kind.TEXT || from == Kind.VARCHAR)) {
        return Context.IMPLICIT;
      }
      return to == Kind.INTERNAL_CHAR && from != Kind.NAME ? Context.ASSIGNMENT : Context.EXPLICIT;
    }
    if (Types.isOid(to)) {
      return Types.isInteger(from) || from == Kind.OID || (Types.isOid(from) && to == Kind.OID)
          ? Context.IMPLICIT
          : null;
    }
    if (Types.isOid(from)) {
      return to == Kind.INTEGER || to == Kind.BIGINT ? Context.ASSIGNMENT : null;
    }
    return switch (from) {
      case BOOLEAN, INTERNAL_CHAR -> to == Kind.INTEGER ? Context.EXPLICIT : null;
      case INTEGER -> to == Kind.BOOLEAN || to == Kind.INTERNAL_CHAR ? Context.EXPLICIT : null;
      case TIME -> to == Kind.INTERVAL ? Context.IMPLICIT : null;
      case TIMESTAMP, TIMESTAMPTZ, INTERVAL -> to == Kind.TIME ? Context.ASSIGNMENT : null;
      case JSON -> to == Kind.JSONB ? Context.ASSIGNMENT : null;
      case JSONB ->
          to == Kind.JSON
              ? Context.ASSIGNMENT
              : Types.isNumber(to) || to == Kind.BOOLEAN ? Context.EXPLICIT : null;
      default -> null;
    };
  }
}
