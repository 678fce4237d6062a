package sluice.planner.optimize;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import sluice.engine.condition.Effects;
import sluice.values.expression.Constants;
import sluice.values.function.ValueOrder;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Overload;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** Finds the terms of a filter by which the scan below it can skip rows. */
final class ScanBounds {
  private static final Map<String, String> MIRRORED =
      Map.of("=", "=", "<", ">", "<=", ">=", ">", "<", ">=", "<=");
  private static final List<Kind> INTEGERS = List.of(Kind.SMALLINT, Kind.INTEGER, Kind.BIGINT);
  private static final Set<Kind> STRINGS = Set.of(Kind.TEXT, Kind.VARCHAR, Kind.NAME);

  private static final Expr DAY = new Expr.Constant(SqlType.INTERVAL, "24:00:00");

  private ScanBounds() {}

  /** A bound may let through more rows than its term. A scan does without one whose value fails. */
  static Plan.Scan of(Plan.Scan scan, Expr condition) {
    List<Expr> bounds = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(condition)) {
      if (term instanceof Expr.Call call && MIRRORED.containsKey(call.name())) {
        List<Expr> operands = call.operands();
        add(call.name(), operands.get(0), operands.get(1), bounds);
        add(requireNonNull(MIRRORED.get(call.name())), operands.get(1), operands.get(0), bounds);
      } else if (term instanceof Expr.Quantified in
          && in.signature().startsWith("=(")
          && !in.all()
          && Exprs.is(in.array(), Expr.Form.ARRAY)) {
        addList(in.value(), in.array().operands(), bounds);
      }
    }
    return new Plan.Scan(scan.relation(), scan.name(), scan.columns(), scan.fields(), bounds);
  }

  /** A list of constants bounds a column by its least and its greatest. */
  private static void addList(Expr subject, List<Expr> items, List<Expr> bounds) {
    List<Expr> values = items.stream().map(ScanBounds::uncast).toList();
    if (values.isEmpty()
        || !values.stream()
            .allMatch(
                value ->
                    value instanceof Expr.Constant constant
                        && constant.text() != null
                        && value.type().equals(values.get(0).type()))) {
      return;
    }
    Comparator<Expr> order =
        Comparator.comparing(
            value -> requireNonNull(Constants.value((Expr.Constant) value)),
            ValueOrder.of(values.get(0).type()));
    add(">=", subject, Collections.min(values, order), bounds);
    add("<=", subject, Collections.max(values, order), bounds);
  }

  private static void add(String operator, Expr subject, Expr given, List<Expr> bounds) {
    Expr column = uncast(subject);
    if (!(column instanceof Expr.ColumnRef)
        || !Exprs.within(given, 0, 0)
        || Exprs.contains(
            given, part -> part instanceof Expr.Subquery && !part.operands().isEmpty())
        || Effects.isVolatile(given)) {
      return;
    }
    Expr value = uncast(given);
    SqlType type = column.type();
    String inclusive = operator.endsWith("=") ? operator : operator + "=";
    if (value.type().equals(type)) {
      bounds.add(call(operator, column, value));
    } else if (keepsValue(value.type(), type)
        || (operator.equals("=") && keepsEqualText(value.type(), type))) {
      bounds.add(call(operator, column, cast(value, type)));
    } else if (rounds(value.type(), type)) {
      bounds.add(call(inclusive, column, cast(value, type)));
    } else if (type.kind() == Kind.TIMESTAMP && value.type().kind() == Kind.TIMESTAMPTZ) {
      if (!operator.startsWith("<")) {
        bounds.add(call(">=", column, cast(wallClock(Expr.Form.LEAST, value), type)));
      }
      if (!operator.startsWith(">")) {
        bounds.add(call("<=", column, cast(wallClock(Expr.Form.GREATEST, value), type)));
      }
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
    return wider
            || (from == to && from != Kind.ARRAY)
            || (STRINGS.contains(from) && to == Kind.TEXT)
        ? cast.operand()
        : value;
  }

  /** Whether the cast gives the same value, or fails. */
  private static boolean keepsValue(SqlType from, SqlType to) {
    return from.unlimited().equals(to)
        || (STRINGS.contains(from.kind()) && to.equals(SqlType.TEXT))
        || (INTEGERS.contains(from.kind()) && isExactNumber(to) && to.scale() >= 0);
  }

  /** Whether the cast may cut text, but not text that a column of the type could equal. */
  private static boolean keepsEqualText(SqlType from, SqlType to) {
    return to.kind() == Kind.CHAR
        ? from.kind() == Kind.CHAR
        : STRINGS.contains(from.kind()) && STRINGS.contains(to.kind());
  }

  /** Whether the cast rounds. That moves no value past one of the column's, at most onto it. */
  private static boolean rounds(SqlType from, SqlType to) {
    return isExactNumber(to)
        ? isExactNumber(from)
        : to.isTimestamp()
            && (from.kind() == to.kind()
                || from.kind() == Kind.DATE
                || from.kind() == Kind.TIMESTAMP);
  }

  private static boolean isExactNumber(SqlType type) {
    return type.kind() == Kind.NUMERIC || INTEGERS.contains(type.kind());
  }

  /** The least or greatest local time of a moment, by the zone's offsets within a day of it. */
  private static Expr wallClock(Expr.Form extreme, Expr moment) {
    SqlType local = SqlType.TIMESTAMP;
    return new Expr.Special(
        extreme,
        List.of(
            call("+", cast(call("-", moment, DAY), local), DAY),
            cast(moment, local),
            call("-", cast(call("+", moment, DAY), local), DAY)),
        local);
  }

  private static Expr cast(Expr value, SqlType type) {
    return value.type().equals(type) ? value : new Expr.Cast(value, type, false);
  }

  private static Expr call(String operator, Expr left, Expr right) {
    Overload overload = Functions.operator(operator, List.of(left.type(), right.type()));
    return new Expr.Call(overload.signature(), List.of(left, right), overload.result());
  }
}
