package sluice.values.compile;

/**
 * The Java for one expression. The statements read nothing but {@code row} and fields, so they can
 * move into a method of their own.
 *
 * @param statements what must run first; all that can fail is here
 * @param isNull an expression without effects
 * @param value an expression without effects, valid only if the value is not NULL
 */
record Code(String statements, String isNull, String value, Representation representation) {
  static final String NEVER = "false";

  Code withValue(String replaced, Representation form) {
    return new Code(statements, isNull, replaced, form);
  }

  /** The same value after other statements. */
  Code after(String replaced) {
    return new Code(replaced, isNull, value, representation);
  }

  /** For an object, an expression that gives null for NULL. */
  String orNull() {
    return isNull.equals(NEVER)
        ? "(Object) " + value
        : "(" + isNull + " ? null : (Object) " + value + ")";
  }

  /** For a boolean, an expression that holds if the value is the given one. */
  String is(boolean truth) {
    return "(!" + isNull + " && " + (truth ? "" : "!") + value + ")";
  }

  /** Statements that run this code and copy its result into the variables of another. */
  String storeIn(Code target) {
    return statements
        + target.isNull
        + " = "
        + isNull
        + ";\nif (!"
        + target.isNull
        + ") "
        + target.value
        + " = "
        + value
        + ";\n";
  }
}
