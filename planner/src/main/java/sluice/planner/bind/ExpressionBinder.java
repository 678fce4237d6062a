package sluice.planner.bind;

import static java.util.Objects.requireNonNull;
import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.DATATYPE_MISMATCH;
import static sluice.values.error.SqlState.FEATURE_NOT_SUPPORTED;
import static sluice.values.error.SqlState.INDETERMINATE_DATATYPE;
import static sluice.values.error.SqlState.SYNTAX_ERROR;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.Term;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Written;
import sluice.values.function.Coercions;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Overload;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Types the expressions of one scope. */
final class ExpressionBinder {
  private static final Set<String> BYTE_ORDER_COLLATIONS =
      Set.of("default", "C", "POSIX", "ucs_basic", "C.utf8", "C.UTF-8");

  private final Scope scope;
  private final Conversions conversions;

  ExpressionBinder(Scope scope) {
    this.scope = scope;
    conversions = scope.conversions();
  }

  Operand operand(SqlNode node) {
    scope.binding().descend(node);
    Expr value =
        node instanceof SqlIdentifier name
            ? column(name)
            : term((Term) requireNonNull(syntax(node)), position(node));
    scope.binding().ascend();
    return new Operand(value, position(node));
  }

  List<Operand> operands(List<SqlNode> nodes) {
    List<Operand> operands = new ArrayList<>();
    for (SqlNode node : nodes) {
      operands.add(operand(node));
    }
    return operands;
  }

  /** The expression, with an unknown literal taken as text. */
  Expr value(SqlNode node) {
    return conversions.settled(operand(node));
  }

  Expr condition(SqlNode node, String construct) {
    return conversions.argument(operand(node), SqlType.BOOLEAN, construct);
  }

  /**
   * A condition that keeps or drops rows, so that NULL and false are alike. Without one, every row
   * is kept.
   */
  Expr filter(@Nullable SqlNode node, String construct) {
    if (node == null) {
      return Expr.TRUE;
    }
    if (syntax(node) instanceof Term.Logic logic && logic.connective() == Term.Connective.AND) {
      return Exprs.and(logic.operands().stream().map(term -> filter(term, "AND")).toList());
    }
    return syntax(node) instanceof Term.QuantifiedQuery query
        ? new Subqueries(scope).quantified(query, position(node), true)
        : condition(node, construct);
  }

  /** A value that may be {@code DEFAULT}, as the type of the column that takes it. */
  Expr assigned(SqlNode node, ColumnDefinition column) {
    if (!(syntax(node) instanceof Term.Default)) {
      return conversions.assigned(operand(node), column.field());
    }
    Written fallback = column.fallback();
    return fallback == null ? Conversions.nullOf(column.type()) : fallback.expression();
  }

  Expr operator(String symbol, List<Operand> operands, int position) {
    Overload overload =
        Errors.at(position, () -> Functions.operator(symbol, Operand.types(operands)));
    return new Expr.Call(
        overload.signature(), conversions.to(operands, overload.parameters()), overload.result());
  }

  /** An operand that a construct will use several times, although SQL evaluates it once. */
  Operand once(Operand operand) {
    if (!Forms.isVolatile(operand.value())) {
      return operand;
    }
    if (!Set.of(Clause.SELECT, Clause.GROUP_BY, Clause.AGGREGATE).contains(scope.clause())) {
      throw unsupported(
          operand.position(),
          "a volatile value that is compared several times here",
          "Compute it in the select list of a subquery.");
    }
    return new Operand(
        scope.deferred().add(new Deferred.Once(operand.value(), operand.position())),
        operand.position());
  }

  private Expr column(SqlIdentifier name) {
    if (name.isStar()) {
      throw ColumnLookup.rowAsValue(position(name));
    }
    return new ColumnLookup(scope).column(name);
  }

  private Expr term(Term term, int position) {
    if (term instanceof Term.Literal literal) {
      return Literals.of(literal, position);
    }
    if (term instanceof Term.Parameter parameter) {
      return scope.binding().parameters.mention(parameter.number(), position);
    }
    if (term instanceof Term.Call call) {
      return new CallBinder(scope).call(call, position);
    }
    if (term instanceof Term.SessionValue value) {
      return new CallBinder(scope).sessionValue(value, position);
    }
    if (term instanceof Term.Member member) {
      return new CallBinder(scope).member(member, position);
    }
    if (term instanceof Term.Cast cast) {
      return cast(cast, position);
    }
    if (term instanceof Term.Case choice) {
      return choice(choice, position);
    }
    if (term instanceof Term.Array array) {
      return array(array, position);
    }
    if (term instanceof Term.Subscript subscript) {
      return subscript(subscript, position);
    }
    if (term instanceof Term.Collate collate) {
      return collated(collate);
    }
    if (term instanceof Term.Subquery subquery) {
      return new Subqueries(scope).value(subquery, position);
    }
    if (term instanceof Term.QuantifiedQuery query) {
      return new Subqueries(scope).quantified(query, position, false);
    }
    if (term instanceof Term.Operator call && call.operands().size() == 1) {
      return operator(call.symbol(), operands(call.operands()), position);
    }
    if (term instanceof Term.Default) {
      throw error(SYNTAX_ERROR, position, "DEFAULT is not allowed in this context");
    }
    if (term instanceof Term.Row || term instanceof Term.Members) {
      throw ColumnLookup.rowAsValue(position);
    }
    if (term instanceof Term.NamedArgument) {
      throw unsupported(
          position, "a named argument of this function", "Give the arguments by position.");
    }
    return new Predicates(scope).bind(term, position);
  }

  private Expr cast(Term.Cast cast, int position) {
    SqlType type = TypeNames.resolve(cast.type());
    SqlType element = type.element();
    if (!cast.type().fields().isEmpty()) {
      if (element == null
          && syntax(cast.operand()) instanceof Term.Literal literal
          && literal.kind() == Term.LiteralKind.STRING) {
        return Errors.at(
            position(cast.operand()), () -> Literals.interval(literal.text(), cast.type()));
      }
      throw unsupported(
          position,
          "a cast to an interval with units",
          "For a count of a unit, multiply, as in n * INTERVAL '1 minute'. To drop the smaller units of an interval, use date_trunc.");
    }
    if (element != null && syntax(cast.operand()) instanceof Term.Array array) {
      return new Expr.Special(
          Expr.Form.ARRAY,
          operands(array.elements()).stream()
              .map(operand -> conversions.cast(operand, element, operand.position()))
              .toList(),
          type);
    }
    return conversions.cast(operand(cast.operand()), type, position);
  }

  private Expr choice(Term.Case choice, int position) {
    SqlNode written = choice.subject();
    Operand subject = written == null ? null : new Operand(value(written), position(written));
    if (subject != null && choice.conditions().size() > 1) {
      subject = once(subject);
    }
    List<Expr> conditions = new ArrayList<>();
    for (SqlNode when : choice.conditions()) {
      if (subject != null) {
        scope.binding().repeat(subject);
      }
      conditions.add(
          subject == null
              ? condition(when, "CASE/WHEN")
              : operator("=", List.of(subject, operand(when)), position(when)));
    }
    // Postgres weighs the ELSE first when it picks the type.
    List<Operand> branches = operands(choice.results());
    branches.add(
        0,
        choice.otherwise() == null
            ? new Operand(Conversions.nullOf(SqlType.UNKNOWN), position)
            : operand(choice.otherwise()));
    List<Expr> results = conversions.toCommonType(branches, "CASE");
    List<Expr> operands = new ArrayList<>();
    for (int i = 0; i < conditions.size(); i++) {
      operands.addAll(List.of(conditions.get(i), results.get(i + 1)));
    }
    operands.add(results.get(0));
    return withoutSets(
        new Expr.Special(Expr.Form.CASE, List.copyOf(operands), results.get(0).type()),
        "CASE",
        position);
  }

  /** Refuses a set-returning function in a construct that might skip it. */
  Expr withoutSets(Expr value, String construct, int position) {
    if (scope.deferred().contains(value, Deferred.Expanded.class)) {
      throw error(
              FEATURE_NOT_SUPPORTED,
              position,
              "set-returning functions are not allowed in %s",
              construct)
          .withHint("Call the function in FROM.");
    }
    return value;
  }

  private Expr array(Term.Array array, int position) {
    if (array.elements().isEmpty()) {
      throw error(INDETERMINATE_DATATYPE, position, "cannot determine type of empty array")
          .withHint("Cast it, as in ARRAY[]::integer[].");
    }
    List<Expr> elements = conversions.toCommonType(operands(array.elements()), "ARRAY");
    return new Expr.Special(Expr.Form.ARRAY, elements, arrayOf(elements.get(0).type(), position));
  }

  static SqlType arrayOf(SqlType element, int position) {
    if (element.kind() == Kind.ARRAY) {
      throw unsupported(position, "a multidimensional array", "Use jsonb for nested lists.");
    }
    return SqlType.arrayOf(element);
  }

  private Expr subscript(Term.Subscript subscript, int position) {
    Operand container = operand(subscript.operand());
    if (container.type().kind() == Kind.JSONB && !subscript.slice()) {
      return jsonStep(container, operand(requireNonNull(subscript.low())), position);
    }
    if (container.type().kind() != Kind.ARRAY) {
      throw error(
          DATATYPE_MISMATCH,
          position,
          "cannot subscript type %s because it does not support subscripting",
          container.type().unlimited());
    }
    CallBinder calls = new CallBinder(scope);
    Operand low = index(subscript.low(), 1);
    return subscript.slice()
        ? calls.function(
            "array_slice",
            List.of(container, low, index(subscript.high(), Integer.MAX_VALUE)),
            position)
        : calls.function("array_subscript", List.of(container, low), position);
  }

  /**
   * A subscript of {@code jsonb} is one step of a path: a key of an object, or an array's index.
   */
  private Expr jsonStep(Operand document, Operand step, int position) {
    if (!Conversions.allows(step, SqlType.TEXT, Coercions.Context.IMPLICIT)
        && !Conversions.allows(step, SqlType.INTEGER, Coercions.Context.IMPLICIT)) {
      throw error(
              DATATYPE_MISMATCH,
              step.position(),
              "subscript type %s is not supported",
              step.type().unlimited())
          .withHint("Cast it to integer or text.");
    }
    Expr path =
        new Expr.Special(
            Expr.Form.ARRAY,
            List.of(conversions.to(step, SqlType.TEXT)),
            SqlType.arrayOf(SqlType.TEXT));
    return operator("#>", List.of(document, new Operand(path, position)), position);
  }

  private Operand index(@Nullable SqlNode node, int otherwise) {
    return node == null
        ? new Operand(Literals.integer(otherwise), 0)
        : new Operand(
            conversions.argument(operand(node), SqlType.INTEGER, "an array subscript"),
            position(node));
  }

  private Expr collated(Term.Collate collate) {
    Operand operand = operand(collate.operand());
    checkCollation(collate.collation(), operand.type());
    return operand.value();
  }

  /** Every collation that Sluice has orders text by its bytes, so naming one changes nothing. */
  static void checkCollation(SqlIdentifier collation, SqlType type) {
    Kind kind = (type.element() == null ? type : type.element()).kind();
    if (kind != Kind.UNKNOWN && !Types.isString(kind)) {
      throw error(
          DATATYPE_MISMATCH,
          collation,
          "collations are not supported by type %s",
          type.unlimited());
    }
    String name = Binding.mention(collation).name();
    if (!BYTE_ORDER_COLLATIONS.contains(name)) {
      throw unsupported(
          position(collation),
          "collation \"" + name + "\"",
          "Text sorts as in the \"C\" collation.");
    }
  }
}
