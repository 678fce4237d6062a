package sluice.planner.bind;

import java.util.List;
import sluice.values.plan.Expr;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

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
