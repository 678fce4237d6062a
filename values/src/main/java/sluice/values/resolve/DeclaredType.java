package sluice.values.resolve;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/**
 * The type of a parameter or result as a function declares it.
 *
 * @param name the name in signatures
 * @param oid the OID in {@code pg_proc}
 * @param concrete the type, unless it is polymorphic
 */
public record DeclaredType(String name, int oid, @Nullable SqlType concrete) {
  static final DeclaredType ANY = new DeclaredType("any", 2276, null);
  static final DeclaredType ELEMENT = new DeclaredType("anyelement", 2283, null);
  static final DeclaredType ARRAY = new DeclaredType("anyarray", 2277, null);
  static final DeclaredType NON_ARRAY = new DeclaredType("anynonarray", 2776, null);
  static final DeclaredType COMPATIBLE = new DeclaredType("anycompatible", 5077, null);
  static final DeclaredType COMPATIBLE_ARRAY = new DeclaredType("anycompatiblearray", 5078, null);

  private static final List<DeclaredType> POLYMORPHIC =
      List.of(ANY, ELEMENT, ARRAY, NON_ARRAY, COMPATIBLE, COMPATIBLE_ARRAY);

  static DeclaredType named(String name) {
    for (DeclaredType type : POLYMORPHIC) {
      if (type.name.equals(name)) {
        return type;
      }
    }
    boolean array = name.endsWith("[]");
    SqlType element =
        SqlType.of(
            requireNonNull(
                Types.byName(array ? name.substring(0, name.length() - 2) : name), name));
    SqlType type = array ? SqlType.arrayOf(element) : element;
    return new DeclaredType(name, type.oid(), type);
  }

  boolean is(SqlType type) {
    return concrete != null && oid == type.oid();
  }

  boolean isAnyArray() {
    return oid == ARRAY.oid || oid == COMPATIBLE_ARRAY.oid;
  }

  boolean isCompatible() {
    return oid == COMPATIBLE.oid || oid == COMPATIBLE_ARRAY.oid;
  }

  /** The name in messages and in the manual. */
  @Override
  public String toString() {
    return concrete == null ? name : concrete.toString();
  }
}
