package sluice.planner.bind;

import sluice.values.plan.Expr;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/** Converts a value to the type of the column that takes it. */
public final class Assignments {
  private Assignments() {}

  /** The value with an assignment cast. An unknown literal is read as the column's type. */
  public static Expr cast(Expr value, Field column, Formats formats) {
    return new Conversions(formats, Parameters.none()).assigned(new Operand(value, 0), column);
  }
}
