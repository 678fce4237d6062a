package sluice.planner.optimize;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.engine.expression.Constants;
import sluice.engine.expression.Expr;
import sluice.engine.expression.Exprs;
import sluice.engine.function.Functions;
import sluice.engine.plan.Plan;
import sluice.engine.select.Effects;
import sluice.engine.type.Kind;
import sluice.engine.type.SqlType;

/** Finds the terms of a filter by which the scan below it can skip rows. */
final class ScanBounds {
  private static final Map<String, String> MIRRORED =
      Map.of("=", "=", "<", ">", "<=", ">=", ">", "<", ">=", "<=");
  private static final List<Kind> INTEGERS = List.of(Kind.SMALLINT, Kind.INTEGER, Kind.BIGINT);
  private static final Set<Kind> STRINGS = Set.of(Kind.TEXT, Kind.VARCHAR, Kind.NAME);

  private ScanBounds() {}

  static Plan.Scan of(Plan.Scan scan, Expr condition) {
    List<Expr> bounds = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(condition)) {
      if (term instanceof Expr.Call call && MIRRORED.containsKey(call.name())) {
        List<Expr> operands = call.operands();
        add(call.name(), operands.get(0), operands.get(1), bounds);
        add(requireNonNull(MIRRORED.get(call.name())), operands.get(1), operands.get(0), bounds);
      }
    }
    return new Plan.Scan(scan.relation(), scan.name(), scan.columns(), scan.fields(), bounds);
  }

  private static void add(String operator, Expr subject, Expr value, List<Expr> bounds) {
    Expr column = uncast(subject);
    if (!(column instanceof Expr.ColumnRef)
        || !Exprs.within(value, 0, 0)
        || Effects.hasSubquery(value)
        || Effects.isVolatile(value)) {
      return;
    }
    Expr converted = exactly(uncast(value), column.type());
    if (converted != null) {
      String signature =
          Functions.operator(operator, List.of(column.type(), column.type())).signature();
      bounds.add(new Expr.Call(signature, List.of(column, converted), SqlType.BOOLEAN));
    }
  }

  /** The value without a cast that changes neither it nor how it compares. */
  private static Expr uncast(Expr value) {
    if (!(value instanceof Expr.Cast cast) || cast.type().precision() != SqlType.ANY) {
      return value;
    }
    Kind from = cast.operand().type().kind();
    Kind to = cast.type().kind();
    boolean wider =
        INTEGERS.contains(from)
            && (to == Kind.NUMERIC || INTEGERS.indexOf(to) > INTEGERS.indexOf(from));
    return wider || from == to || (STRINGS.contains(from) && to == Kind.TEXT)
        ? cast.operand()
        : value;
  }

  /**
   * The same value in the column's type, if it has one for certain or the cast fails where it has
   * none. A scan does without a bound that fails.
   */
  private static @Nullable Expr exactly(Expr value, SqlType type) {
    SqlType own = value.type();
    if (own.equals(type)) {
      return value;
    }
    boolean whole =
        INTEGERS.contains(own.kind())
            && (INTEGERS.contains(type.kind())
                || (type.kind() == Kind.NUMERIC && type.scale() >= 0));
    if (whole
        || (own.unlimited().equals(type))
        || (STRINGS.contains(own.kind()) && type.equals(SqlType.TEXT))) {
      return new Expr.Cast(value, type, false);
    }
    if (value instanceof Expr.Constant constant
        && Constants.value(constant) instanceof BigDecimal number
        && type.kind() == Kind.NUMERIC) {
      return number.stripTrailingZeros().scale() <= type.scale()
          ? new Expr.Cast(value, type, false)
          : null;
    }
    return null;
  }
}
