package sluice.parser.syntax;

import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** An expression other than a column's name, which is a {@code SqlIdentifier}. */
public sealed interface Term extends Syntax {
  /** How a literal is written. */
  enum LiteralKind {
    STRING,
    NUMBER,
    BOOLEAN,
    NULL
  }

  /** A literal, with its quotes and escapes resolved. */
  record Literal(LiteralKind kind, String text) implements Term {}

  /** {@code $1} and so on. */
  record Parameter(int number) implements Term {}

  /** {@code DEFAULT}. */
  record Default() implements Term {}

  /** {@code CURRENT_DATE}, {@code USER} and their kin; the precision is -1 unless it is given. */
  record SessionValue(String name, int precision) implements Term {}

  /** A prefix or infix operator. */
  record Operator(String symbol, List<SqlNode> operands) implements Term {}

  /** The logical operators. */
  enum Connective {
    AND,
    OR,
    NOT
  }

  /** {@code NOT}, or a whole run of {@code AND} or of {@code OR}. */
  record Logic(Connective connective, List<SqlNode> operands) implements Term {}

  /** What may follow {@code IS}. */
  enum Truth {
    NULL,
    TRUE,
    FALSE,
    UNKNOWN
  }

  /** {@code IS [NOT] NULL} and its kin. */
  record Test(SqlNode operand, Truth truth, boolean negated) implements Term {}

  /** {@code IS NOT DISTINCT FROM}. */
  record NotDistinct(SqlNode left, SqlNode right) implements Term {}

  /** {@code BETWEEN}. */
  record Between(SqlNode value, SqlNode low, SqlNode high, boolean symmetric) implements Term {}

  /** {@code OVERLAPS}. */
  record Overlaps(SqlNode left, SqlNode right) implements Term {}

  /** {@code IN} a list. */
  record In(SqlNode value, List<SqlNode> list) implements Term {}

  /** {@code ANY} or {@code ALL} of an array. */
  record Quantified(String symbol, boolean all, SqlNode value, SqlNode array) implements Term {}

  /** {@code ANY}, {@code ALL} or {@code IN} of a query. */
  record QuantifiedQuery(String symbol, boolean all, SqlNode value, SqlNode query)
      implements Term {}

  /** What is made of a subquery's rows. */
  enum Use {
    SCALAR,
    EXISTS,
    ARRAY
  }

  /** A query as a value. */
  record Subquery(Use use, SqlNode query) implements Term {}

  /** {@code CAST}, {@code ::} or a typed literal. */
  record Cast(SqlNode operand, TypeName type) implements Term {}

  /** {@code COLLATE}. */
  record Collate(SqlNode operand, SqlIdentifier collation) implements Term {}

  /** {@code CASE}. */
  record Case(
      @Nullable SqlNode subject,
      List<SqlNode> conditions,
      List<SqlNode> results,
      @Nullable SqlNode otherwise)
      implements Term {}

  /** {@code ARRAY[...]}. */
  record Array(List<SqlNode> elements) implements Term {}

  /** {@code (a, b)} or {@code ROW(a, b)}. */
  record Row(List<SqlNode> elements) implements Term {}

  /** {@code a[low]}, or the slice {@code a[low:high]}. */
  record Subscript(SqlNode operand, @Nullable SqlNode low, @Nullable SqlNode high, boolean slice)
      implements Term {}

  /** {@code (row).name}. */
  record Member(SqlNode operand, String name) implements Term {}

  /** {@code (row).*}. */
  record Members(SqlNode operand) implements Term {}

  /** {@code name => value}. */
  record NamedArgument(String name, SqlNode value) implements Term {}

  /**
   * A call of a function, an aggregate or a window function.
   *
   * @param over a window's name or a {@link WindowDefinition}
   */
  record Call(
      SqlIdentifier function,
      List<SqlNode> arguments,
      boolean star,
      boolean distinct,
      List<SqlNode> order,
      boolean withinGroup,
      @Nullable SqlNode filter,
      @Nullable SqlNode over)
      implements Term {
    /** The function's name without its schema. */
    public String name() {
      return function.names.get(function.names.size() - 1);
    }
  }
}
