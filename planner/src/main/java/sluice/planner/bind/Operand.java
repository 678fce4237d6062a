package sluice.planner.bind;

import java.util.List;
import sluice.engine.expression.Expr;
import sluice.engine.type.Kind;
import sluice.engine.type.SqlType;

/** An expression and the character at which it stands. Its type may still be {@code unknown}. */
record Operand(Expr value, int position) {
  SqlType type() {
    return value.type();
  }

  boolean isUnknown() {
    return type().kind() == Kind.UNKNOWN;
  }

  static List<SqlType> types(List<Operand> operands) {
    return operands.stream().map(Operand::type).toList();
  }
}
