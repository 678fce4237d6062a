package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.syntax;

import java.util.Locale;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.Syntax;
import sluice.parser.syntax.Term;
import sluice.values.plan.Expr;
import sluice.values.type.SqlType;

/** The names that Postgres gives to columns without an alias. */
final class Labels {
  static final String NONE = "?column?";

  private Labels() {}

  static String of(SqlNode node, Expr value) {
    String label = strong(node, value);
    return label != null ? label : weak(node);
  }

  /** A name that survives a cast or a {@code CASE} around it. */
  private static @Nullable String strong(SqlNode node, Expr value) {
    Syntax syntax = syntax(node);
    if (node instanceof SqlIdentifier name) {
      return name.names.get(name.names.size() - 1);
    }
    if (syntax instanceof Term.Call call) {
      return call.name();
    }
    if (syntax instanceof Term.SessionValue session) {
      return session.name();
    }
    if (syntax instanceof Term.Member member) {
      return member.name();
    }
    if (syntax instanceof Term.Cast cast) {
      return strong(cast.operand(), value);
    }
    if (syntax instanceof Term.Collate collate) {
      return strong(collate.operand(), value);
    }
    if (syntax instanceof Term.Subscript subscript) {
      return strong(subscript.operand(), value);
    }
    if (syntax instanceof Term.Case choice) {
      return choice.otherwise() == null
          ? null
          : strong(
              choice.otherwise(),
              value.operands().isEmpty()
                  ? value
                  : value.operands().get(value.operands().size() - 1));
    }
    if (syntax instanceof Term.Subquery query) {
      return query.use() == Term.Use.SCALAR
          ? columnOf(value)
          : query.use().name().toLowerCase(Locale.ROOT);
    }
    return syntax instanceof Term.Array
        ? "array"
        : syntax instanceof Term.Overlaps ? "overlaps" : null;
  }

  private static String columnOf(Expr value) {
    if (value instanceof Expr.Subquery subquery && subquery.plan().width() == 1) {
      return subquery.plan().fields().get(0).name();
    }
    return value.operands().isEmpty() ? NONE : columnOf(value.operands().get(0));
  }

  private static String weak(SqlNode node) {
    if (syntax(node) instanceof Term.Cast cast) {
      SqlType type = TypeNames.resolve(cast.type());
      return (type.element() == null ? type : type.element()).kind().catalogName();
    }
    if (syntax(node) instanceof Term.Collate collate) {
      return weak(collate.operand());
    }
    if (syntax(node) instanceof Term.Subscript subscript) {
      return weak(subscript.operand());
    }
    return syntax(node) instanceof Term.Case ? "case" : NONE;
  }
}
