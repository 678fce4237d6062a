package sluice.values.compile;

import java.util.List;
import sluice.values.function.Memo;
import sluice.values.plan.Expr;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Routine;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Writes {@code ANY} and {@code ALL}: a look-up in a set where that can be done, else a loop. */
final class QuantifiedGenerator {
  private final KernelSource source;
  private final ExpressionGenerator expressions;
  private final CallGenerator calls;

  QuantifiedGenerator(KernelSource source, ExpressionGenerator expressions, CallGenerator calls) {
    this.source = source;
    this.expressions = expressions;
    this.calls = calls;
  }

  Code generate(Expr.Quantified test) {
    Routine operator = Functions.routine(test.signature());
    boolean byEquality = (test.all() ? "!=" : "==").equals(operator.comparison());
    Representation key = ValueSet.keyOf(test.value().type(), Types.element(test.array().type()));
    return byEquality && key != null && expressions.isInvariant(test.array())
        ? lookUp(test, key)
        : loop(test, operator);
  }

  private Code lookUp(Expr.Quantified test, Representation key) {
    Code value = expressions.generate(test.value(), key);
    Code array = expressions.generate(test.array(), Representation.OBJECT);
    String type = ValueSet.class.getName();
    String set = source.field(type);
    String found = source.name("found");
    Code result = source.variable(Representation.BOOLEAN);
    return result.after(
        value.statements()
            + array.statements()
            + result.statements()
            + "if (!"
            + array.isNull()
            + ") {\n"
            + "if ("
            + set
            + " == null) "
            + set
            + " = "
            + type
            + ".of("
            + array.value()
            + ", "
            + source.type(Types.element(test.array().type()))
            + ", "
            + source.constant(new Memo<>(), Memo.class)
            + ");\n"
            + "boolean "
            + found
            + " = !"
            + value.isNull()
            + " && "
            + set
            + ".contains("
            + value.value()
            + ");\n"
            + result.isNull()
            + " = !"
            + found
            + " && "
            + set
            + ".leavesUnknown("
            + value.isNull()
            + ");\n"
            + result.value()
            + " = "
            + (test.all() ? "!" : "")
            + found
            + ";\n}\n");
  }

  private Code loop(Expr.Quantified test, Routine operator) {
    SqlType type = test.value().type();
    SqlType elementType = Types.element(test.array().type());
    Code value = expressions.generate(test.value(), Representation.OBJECT);
    Code array = expressions.generate(test.array(), Representation.OBJECT);
    String rest = source.name("rest");
    Code left = expressions.nullable(value.statements(), value.orNull());
    Code right = expressions.nullable("", rest + ".next()");
    Expr.Call call =
        new Expr.Call(
            test.signature(),
            List.of(test.value(), new Expr.Constant(elementType, null)),
            SqlType.BOOLEAN);
    Code called =
        calls.invoke(
            operator,
            call,
            (index, wanted) ->
                index == 0
                    ? expressions.convert(left.after(""), type, type, wanted)
                    : expressions.convert(right, elementType, elementType, wanted));
    Code one =
        expressions.convert(called, SqlType.BOOLEAN, SqlType.BOOLEAN, Representation.BOOLEAN);
    Code result = source.variable(Representation.BOOLEAN);
    return result.after(
        left.statements()
            + array.statements()
            + result.statements()
            + "if (!"
            + array.isNull()
            + ") {\n"
            + result.isNull()
            + " = false;\n"
            + result.value()
            + " = "
            + test.all()
            + ";\n"
            + "for (java.util.Iterator "
            + rest
            + " = ((java.util.List) "
            + array.value()
            + ").iterator(); "
            + rest
            + ".hasNext(); ) {\n"
            + one.statements()
            + "if ("
            + one.isNull()
            + ") "
            + result.isNull()
            + " = true;\n"
            + "else if ("
            + one.value()
            + " != "
            + test.all()
            + ") { "
            + result.isNull()
            + " = false; "
            + result.value()
            + " = "
            + !test.all()
            + "; break; }\n}\n}\n");
  }
}
