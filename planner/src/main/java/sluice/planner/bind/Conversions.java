package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.AMBIGUOUS_PARAMETER;
import static sluice.values.error.SqlState.CANNOT_COERCE;
import static sluice.values.error.SqlState.DATATYPE_MISMATCH;
import static sluice.values.error.SqlState.UNDEFINED_FUNCTION;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.expression.Constants;
import sluice.values.expression.Environment;
import sluice.values.format.TextFormat;
import sluice.values.function.Coercions;
import sluice.values.plan.Expr;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Makes every conversion explicit, and gives unknown literals and parameters their types. */
final class Conversions {
  private final Formats formats;
  private final Parameters parameters;

  Conversions(Formats formats, Parameters parameters) {
    this.formats = formats;
    this.parameters = parameters;
  }

  static Expr nullOf(SqlType type) {
    return new Expr.Constant(type, null);
  }

  /** The operand as a type that it is known to convert to. */
  Expr to(Operand operand, SqlType type) {
    return convert(operand, type, false);
  }

  List<Expr> to(List<Operand> operands, List<SqlType> types) {
    return IntStream.range(0, operands.size())
        .mapToObj(i -> to(operands.get(i), types.get(i)))
        .toList();
  }

  /** The operand as it is, or as text if nothing has given it a type. */
  Expr settled(Operand operand) {
    return operand.isUnknown() ? to(operand, SqlType.TEXT) : operand.value();
  }

  /** An explicit cast. */
  Expr cast(Operand operand, SqlType type, int position) {
    if (!allows(operand, type, Coercions.Context.EXPLICIT)) {
      throw error(
          CANNOT_COERCE,
          position,
          "cannot cast type %s to %s",
          operand.type().unlimited(),
          type.unlimited());
    }
    return convert(operand, type, true);
  }

  /** The operand as the type that a clause such as {@code WHERE} or {@code LIMIT} needs. */
  Expr argument(Operand operand, SqlType type, String construct) {
    if (!allows(operand, type, Coercions.Context.ASSIGNMENT)) {
      throw error(
          DATATYPE_MISMATCH,
          operand.position(),
          "argument of %s must be type %s, not type %s",
          construct,
          type,
          operand.type().unlimited());
    }
    return to(operand, type);
  }

  Expr assigned(Operand operand, Field column) {
    if (!allows(operand, column.type(), Coercions.Context.ASSIGNMENT)) {
      throw error(
              DATATYPE_MISMATCH,
              operand.position(),
              "column \"%s\" is of type %s but expression is of type %s",
              column.name(),
              column.type().unlimited(),
              operand.type().unlimited())
          .withHint("You will need to rewrite or cast the expression.");
    }
    return to(operand, column.type());
  }

  /** The type that the branches of a construct such as {@code CASE} or {@code UNION} share. */
  static SqlType commonType(List<Operand> operands, String construct) {
    Set<SqlType> known = new LinkedHashSet<>();
    boolean open = false;
    SqlType common = SqlType.TEXT;
    for (Operand operand : operands) {
      if (operand.isUnknown()) {
        open |= !operand.value().equals(nullOf(SqlType.UNKNOWN));
      } else if (known.add(operand.type())) {
        common =
            Errors.at(
                operand.position(), () -> Coercions.commonType(List.copyOf(known), construct));
      }
    }
    // A literal must not be cut or rounded to fit the length or scale of its neighbours.
    return open ? common.unlimited() : common;
  }

  List<Expr> toCommonType(List<Operand> operands, String construct) {
    return to(operands, Collections.nCopies(operands.size(), commonType(operands, construct)));
  }

  /**
   * The operand, if its values can be sorted and grouped; {@code need} is what the error asks for.
   */
  Expr comparable(Operand operand, String need) {
    SqlType element = operand.type().element();
    if ((element == null ? operand.type() : element).kind() == Kind.JSON) {
      throw error(
              UNDEFINED_FUNCTION,
              operand.position(),
              "could not identify an %s operator for type %s",
              need,
              operand.type())
          .withHint("Cast the value to jsonb.");
    }
    return settled(operand);
  }

  static boolean allows(Operand operand, SqlType type, Coercions.Context context) {
    return operand.isUnknown()
        || operand.type().equals(type)
        || Coercions.allows(operand.type(), type, context);
  }

  private Expr convert(Operand operand, SqlType type, boolean explicit) {
    Expr value = operand.value();
    if (type.kind() == Kind.UNKNOWN) {
      return settled(operand);
    }
    if (operand.isUnknown() && value instanceof Expr.Constant literal) {
      try {
        return read(literal.text(), type, explicit);
      } catch (SqlException e) {
        throw e.at(operand.position());
      }
    }
    if (operand.isUnknown() && value instanceof Expr.Parameter parameter) {
      Operand typed = new Operand(parameters.settle(parameter.slot(), type), operand.position());
      if (!allows(
          typed, type, explicit ? Coercions.Context.EXPLICIT : Coercions.Context.ASSIGNMENT)) {
        throw error(
                AMBIGUOUS_PARAMETER,
                operand.position(),
                "inconsistent types deduced for parameter $%d",
                parameter.slot() + 1)
            .withDetail(typed.type() + " versus " + type.unlimited());
      }
      value = typed.value();
    }
    return value.type().equals(type) ? value : new Expr.Cast(value, type, explicit);
  }

  private Expr read(@Nullable String text, SqlType type, boolean explicit) {
    if (text == null || type.kind() == Kind.TEXT) {
      return new Expr.Constant(type, text);
    }
    SqlType element = type.element() == null ? type : type.element();
    if (explicit && element.precision() != SqlType.ANY && Types.isString(element.kind())) {
      // Reading applies a length as an assignment does, but an explicit cast cuts the text.
      Expr cut = new Expr.Cast(read(text, type.unlimited(), false), type, true);
      return Constants.of(type, Programs.evaluate(cut, new Environment.Fixed(formats, 0)));
    }
    return Constants.of(type, TextFormat.parse(type, text, formats));
  }
}
