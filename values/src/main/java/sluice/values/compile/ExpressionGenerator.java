package sluice.values.compile;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.Values;
import sluice.values.expression.Constants;
import sluice.values.expression.UserFunctions;
import sluice.values.function.Casts;
import sluice.values.function.LongCast;
import sluice.values.function.LongCasts;
import sluice.values.function.Slice;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.resolve.Functions;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** Writes the code for any expression, in the representation that its user wants. */
final class ExpressionGenerator {
  private static final String VALUES = Values.class.getName();
  private static final String SLICE = Slice.class.getName();

  private final KernelSource source;
  private final CallGenerator calls;
  private final SpecialGenerator specials;
  private final QuantifiedGenerator quantifiers;
  private final NarrowNumerics numerics;
  private final Map<Expr, Boolean> invariant = new IdentityHashMap<>();
  private boolean runsOnce;

  ExpressionGenerator(KernelSource source) {
    this.source = source;
    calls = new CallGenerator(source, this);
    specials = new SpecialGenerator(source, this);
    quantifiers = new QuantifiedGenerator(source, this, calls);
    numerics = new NarrowNumerics(source, this);
  }

  Code generate(Expr expression, Representation wanted) {
    if (expression instanceof Expr.Constant constant) {
      return constant(constant, wanted);
    }
    boolean hoisted = !runsOnce && isInvariant(expression);
    runsOnce |= hoisted;
    Code code = node(expression, wanted);
    if (code.representation() != wanted) {
      boolean scaled =
          wanted == Representation.LONG || code.representation() == Representation.LONG;
      code =
          convert(
              code, expression.type(), scaled ? longType(expression) : expression.type(), wanted);
    }
    if (hoisted) {
      runsOnce = false;
      return source.once(code);
    }
    return code.statements().length() > KernelSource.METHOD_CHARACTERS
        ? source.outline(code)
        : code;
  }

  /** Whether the expression has the same value for every row. */
  boolean isInvariant(Expr expression) {
    Boolean known = invariant.get(expression);
    if (known == null) {
      known =
          !(expression instanceof Expr.ColumnRef
              || (expression instanceof Expr.JavaCall own && !own.deterministic())
              || (expression instanceof Expr.Call call
                  && Functions.volatility(call) == Volatility.VOLATILE));
      for (Expr operand : expression.operands()) {
        known = known && isInvariant(operand);
      }
      invariant.put(expression, known);
    }
    return known;
  }

  /** Code for a {@code List} of the values, with null for NULL. */
  Code list(List<Expr> elements) {
    String list = source.field("java.util.List");
    List<String> steps = new ArrayList<>();
    steps.add(list + " = new java.util.ArrayList();\n");
    for (Expr element : elements) {
      Code code = generate(element, Representation.OBJECT);
      steps.add(code.statements() + list + ".add(" + code.orNull() + ");\n");
    }
    return new Code(source.sequence(steps), Code.NEVER, list, Representation.OBJECT);
  }

  /** Code that evaluates Java which gives an object, or null for NULL. */
  Code nullable(String statements, String java) {
    String value = source.name("value");
    return new Code(
        statements + "Object " + value + " = " + java + ";\n",
        "(" + value + " == null)",
        value,
        Representation.OBJECT);
  }

  /**
   * Changes the representation of a value.
   *
   * @param longType the type that gives the scale of a numeric as a long
   */
  Code convert(Code code, SqlType type, SqlType longType, Representation wanted) {
    if (code.representation() == wanted) {
      return code;
    }
    String value = code.value();
    String object =
        switch (code.representation()) {
          case BOOLEAN -> "Boolean.valueOf(" + value + ")";
          case DOUBLE -> "Double.valueOf(" + value + ")";
          case LONG -> VALUES + ".box(" + source.type(longType) + ", " + value + ")";
          case SLICE -> value + ".box(" + source.type(type) + ")";
          case OBJECT -> value;
        };
    return code.withValue(
        switch (wanted) {
          case OBJECT -> object;
          case SLICE ->
              "new "
                  + SLICE
                  + "("
                  + VALUES
                  + ".toBytes("
                  + source.type(type)
                  + ", "
                  + object
                  + "))";
          default -> unbox(object, longType, wanted);
        },
        wanted);
  }

  private String unbox(String object, SqlType longType, Representation wanted) {
    if (longType.kind() == Kind.NUMERIC) {
      return VALUES + ".toLong(" + source.type(longType) + ", " + object + ")";
    }
    return "(("
        + (wanted == Representation.BOOLEAN ? "Boolean" : "Number")
        + ") "
        + object
        + ")."
        + wanted.javaType()
        + "Value()";
  }

  private Code node(Expr expression, Representation wanted) {
    if (expression instanceof Expr.ColumnRef column) {
      return column(column);
    }
    if (DirectValue.covers(expression)) {
      return nullable(
          "",
          source.constant(new DirectValue(expression), DirectValue.class) + ".get(environment)");
    }
    if (expression instanceof Expr.Call call) {
      Code onLongs = numerics.generate(call);
      return onLongs != null ? onLongs : calls.generate(call);
    }
    if (expression instanceof Expr.Cast cast) {
      return cast(cast, wanted);
    }
    if (expression instanceof Expr.Special special) {
      return specials.generate(special, wanted);
    }
    if (expression instanceof Expr.Quantified quantified) {
      return quantifiers.generate(quantified);
    }
    Code operands = list(expression.operands());
    if (expression instanceof Expr.JavaCall) {
      String functions =
          "(("
              + UserFunctions.class.getName()
              + ") environment.service("
              + UserFunctions.class.getName()
              + ".class))";
      String call =
          source.boundField(
              UserFunctions.Call.class.getCanonicalName(),
              functions + ".prepare(" + source.constant(expression, Expr.JavaCall.class) + ")");
      return nullable(operands.statements(), call + ".invoke(" + operands.value() + ")");
    }
    return nullable(
        operands.statements(),
        "environment.subquery("
            + source.constant(expression, Expr.Subquery.class)
            + ", "
            + operands.value()
            + ")");
  }

  private Code constant(Expr.Constant constant, Representation wanted) {
    Object value = Constants.value(constant);
    if (value == null) {
      return new Code("", "true", "((" + wanted.javaType() + ") " + wanted.zero() + ")", wanted);
    }
    String field =
        switch (wanted) {
          case OBJECT -> source.constant(value, Object.class);
          case SLICE ->
              source.constant(new Slice(Values.toBytes(constant.type(), value)), Slice.class);
          default ->
              source.boundField(
                  wanted.javaType(),
                  wanted.fromBits(
                      "((Long) "
                          + source.slot(Values.toLong(longType(constant), value))
                          + ").longValue()"));
        };
    return new Code("", Code.NEVER, field, wanted);
  }

  private Code column(Expr.ColumnRef reference) {
    String input = "input.column(" + reference.index() + ")";
    String isNull = source.boundField(Column.class.getName(), input) + ".isNull(row)";
    Representation form = Representation.of(reference.type());
    String value =
        form == Representation.SLICE
            ? source.boundField(
                    SLICE, "new " + SLICE + "((" + BytesColumn.class.getName() + ") " + input + ")")
                + ".moveTo(row)"
            : form.fromBits(
                source.boundField("long[]", "input.longs(" + reference.index() + ").values()")
                    + "[row]");
    return new Code("", isNull, value, form);
  }

  private Code cast(Expr.Cast cast, Representation wanted) {
    Expr operand = cast.operand();
    SqlType target = cast.type();
    if (Casts.keepsColumn(operand.type(), target)) {
      return generate(operand, wanted);
    }
    SqlType held = longType(operand);
    if (target.equals(SqlType.NUMERIC) && NarrowNumerics.typeOf(operand) != null) {
      return generate(operand, Representation.LONG);
    }
    LongCast onLongs =
        held.isLong() || held != operand.type() ? LongCasts.between(held, target) : null;
    if (onLongs == null) {
      Code boxed = generate(operand, Representation.OBJECT);
      return nullable(
          boxed.statements(),
          Casts.class.getName()
              + ".apply("
              + boxed.orNull()
              + ", "
              + source.type(operand.type())
              + ", "
              + source.type(target)
              + ", "
              + cast.explicit()
              + ", formats)");
    }
    Code input =
        generate(
            operand, held.kind() == Kind.NUMERIC ? Representation.LONG : Representation.of(held));
    String bits = source.name("bits");
    String apply =
        source.constant(onLongs, LongCast.class)
            + ".apply("
            + input.representation().toBits(input.value())
            + ", formats)";
    Representation form = Representation.of(target);
    return new Code(
        input.statements() + "long " + bits + " = " + input.isNull() + " ? 0L : " + apply + ";\n",
        input.isNull(),
        form.fromBits(bits),
        form);
  }

  /** The expression's type, with the digits that are known if it is a narrow numeric. */
  private static SqlType longType(Expr expression) {
    SqlType narrow =
        expression.type().kind() == Kind.NUMERIC ? NarrowNumerics.typeOf(expression) : null;
    return narrow == null ? expression.type() : narrow;
  }
}
