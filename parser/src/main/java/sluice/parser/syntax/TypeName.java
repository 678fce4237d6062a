package sluice.parser.syntax;

import java.util.List;

/**
 * A type as written.
 *
 * @param name its words, in lower case with one space between them
 * @param fields the one or two units of an interval, as in {@code DAY TO SECOND}
 */
public record TypeName(
    String name, List<Integer> modifiers, List<String> fields, boolean array, int position) {
  public TypeName asArray() {
    return new TypeName(name, modifiers, fields, true, position);
  }

  public TypeName withPrecision(int digits) {
    return new TypeName(name, List.of(digits), fields, array, position);
  }

  public TypeName withFields(List<String> units) {
    return new TypeName(name, modifiers, units, array, position);
  }

  /** Whether this is {@code char} without a length, which means one character. */
  public boolean isBareCharacter() {
    return modifiers.isEmpty() && (name.equals("char") || name.equals("character"));
  }

  /** The type as it is meant before a literal, where a bare {@code char} has any length. */
  public TypeName forLiteral() {
    return isBareCharacter() ? new TypeName("bpchar", modifiers, fields, array, position) : this;
  }
}
