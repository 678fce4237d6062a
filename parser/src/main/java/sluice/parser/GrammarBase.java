package sluice.parser;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.Nodes;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Syntax;
import sluice.parser.syntax.TableElement;
import sluice.parser.syntax.Term;

/** The Java that the grammar's actions call. */
abstract class GrammarBase extends Refusals {
  private int depth;

  final void descend() {
    if (++depth > Parser.MAX_DEPTH) {
      throw new SyntaxException(
          SyntaxException.Fault.STATEMENT_TOO_COMPLEX,
          "statement is nested too deeply",
          getToken(1).beginColumn,
          "Expressions and queries may nest " + Parser.MAX_DEPTH + " levels deep.");
    }
  }

  final void ascend() {
    depth--;
  }

  /** The precedence of the operator ahead. As in Postgres, {@code a < b < c} is an error. */
  final int chain(int previous, SqlNode left) {
    int level = precedence();
    if (level == Precedence.COMPARISON
        && level == previous
        && Nodes.syntax(left) instanceof Term.Operator) {
      throw unexpected(getToken(1));
    }
    return level;
  }

  /** Reads any word, reserved or not. */
  final String label() {
    Token token = getToken(1);
    if (token.kind != IDENTIFIER
        && token.kind != RESERVED_WORD
        && !Keywords.isKeyword(token.kind)) {
      throw unexpected(token);
    }
    return getNextToken().image;
  }

  /** The text from a token up to the last one read. */
  final String textFrom(Token first) {
    Lexeme last = (Lexeme) getToken(0);
    return last.source.substring(((Lexeme) first).start, last.end);
  }

  final int integer(String text) {
    try {
      return Integer.parseInt(text);
    } catch (NumberFormatException e) {
      throw unexpected(getToken(0));
    }
  }

  final int rowCount(String text) {
    int count = integer(text);
    if (count < 0) {
      refuse(getToken(0), "fetching backward", "Cursors move forward only.");
    }
    return count;
  }

  static boolean isWholeNumber(String text) {
    return text.matches("[-+]?\\d+");
  }

  static boolean isNumber(String text) {
    return text.matches("[-+]?\\d*\\.?\\d+");
  }

  /** The text of an interval of a number of some unit. */
  static String withUnit(String count, String unit) {
    return unit.startsWith("quarter")
        ? new BigDecimal(count).multiply(BigDecimal.valueOf(3)).toPlainString() + " months"
        : count + " " + unit;
  }

  final String intervalUnit() {
    String unit = unit(getToken(0));
    if (unit == null) {
      throw unexpected(getToken(0));
    }
    return unit;
  }

  /** An interval counts east of Greenwich, and the POSIX zone that stands for it counts west. */
  static String zoneOffset(String interval) {
    boolean west = interval.startsWith("-");
    String amount = west || interval.startsWith("+") ? interval.substring(1) : interval;
    return west ? "<-" + amount + ">+" + amount : "<+" + amount + ">-" + amount;
  }

  /** Only the quoted or qualified {@code char} is the one-byte type. */
  final String typeName(SqlIdentifier identifier) {
    List<String> names = identifier.names;
    boolean qualified = names.size() == 2 && names.get(0).equals("pg_catalog");
    String name = qualified ? names.get(1) : String.join(".", names);
    return name.equals("char") && (qualified || ((Lexeme) getToken(0)).text().startsWith("\""))
        ? "\"char\""
        : name;
  }

  final void addUserFlag(Map<String, String> options) {
    userFlag(getToken(0))
        .ifPresent(flag -> put(options, flag.getKey(), flag.getValue(), getToken(0)));
  }

  static void put(Map<String, String> options, String name, String value, Token token) {
    if (options.put(name, value) != null) {
      throw SyntaxException.invalid("conflicting or redundant options", token.beginColumn);
    }
  }

  final Boolean nullability(@Nullable Boolean before, boolean notNull, SqlIdentifier column) {
    if (before != null && before != notNull) {
      throw SyntaxException.invalid(
          "conflicting NULL/NOT NULL declarations for column \"" + column.getSimple() + "\"",
          getToken(0).beginColumn);
    }
    return notNull;
  }

  final void requireOneValue(
      TableElement.@Nullable Written fallback,
      TableElement.@Nullable Written generated,
      SqlIdentifier column) {
    if (fallback != null || generated != null) {
      throw SyntaxException.invalid(
          "more than one default or generation expression specified for column \""
              + column.getSimple()
              + "\"",
          getToken(0).beginColumn);
    }
  }

  static List<SqlIdentifier> identifiers(SqlNodeList names) {
    return names.stream().map(SqlIdentifier.class::cast).toList();
  }

  static String joined(SqlNodeList names) {
    return String.join(",", SqlIdentifier.simpleNames(names));
  }

  static SqlParserPos pos(Token token) {
    return new SqlParserPos(1, token.beginColumn);
  }

  static SqlNode node(Token token, Syntax syntax) {
    return Nodes.of(pos(token), syntax);
  }

  static SqlNode literal(Token token, Term.LiteralKind kind, String text) {
    return node(token, new Term.Literal(kind, text));
  }

  static SqlNode operator(Token token, String symbol, SqlNode... operands) {
    return node(token, new Term.Operator(symbol, List.of(operands)));
  }

  static SqlNode call(Token token, String name, SqlNode... arguments) {
    return call(token, name, List.of(arguments));
  }

  static SqlNode call(Token token, String name, List<SqlNode> arguments) {
    return node(
        token,
        new Term.Call(
            new SqlIdentifier(name, pos(token)),
            arguments,
            false,
            false,
            List.of(),
            false,
            null,
            null));
  }

  static SqlNode negated(boolean not, Token token, SqlNode operand) {
    return not ? node(token, new Term.Logic(Term.Connective.NOT, List.of(operand))) : operand;
  }

  /** A minus belongs to the number after it, so that the least integer is an integer. */
  static SqlNode signed(Token sign, SqlNode operand) {
    if (sign.kind == MINUS
        && Nodes.syntax(operand) instanceof Term.Literal number
        && number.kind() == Term.LiteralKind.NUMBER) {
      return literal(
          sign,
          number.kind(),
          number.text().startsWith("-") ? number.text().substring(1) : "-" + number.text());
    }
    return operator(sign, sign.image, operand);
  }

  /** A run of one connective is one node, so that its length adds no depth. */
  static SqlNode connected(Token token, Term.Connective connective, SqlNode left, SqlNode right) {
    if (Nodes.syntax(left) instanceof Term.Logic run && run.connective() == connective) {
      run.operands().add(right);
      return left;
    }
    return node(token, new Term.Logic(connective, new ArrayList<>(List.of(left, right))));
  }

  /**
   * A row sorts as its columns do, in which NULL is the greatest value and a constant decides
   * nothing.
   */
  static void addSortKeys(List<SqlNode> keys, SqlNode key, boolean descending, boolean nullsFirst) {
    if (Nodes.syntax(key) instanceof Term.Row row) {
      row.elements().stream()
          .filter(column -> !(Nodes.syntax(column) instanceof Term.Literal))
          .forEach(column -> addSortKeys(keys, column, descending, descending));
    } else {
      keys.add(
          Nodes.of(key.getParserPosition(), new QueryPart.Ordering(key, descending, nullsFirst)));
    }
  }

  /** A join whose condition is an expression, the names after {@code USING}, or absent. */
  static SqlNode join(
      SqlNode left,
      SqlLiteral natural,
      SqlLiteral type,
      SqlNode right,
      @Nullable SqlNode condition) {
    JoinConditionType form =
        condition == null
            ? JoinConditionType.NONE
            : condition instanceof SqlNodeList ? JoinConditionType.USING : JoinConditionType.ON;
    SqlParserPos position = type.getParserPosition();
    return new SqlJoin(position, left, natural, type, right, form.symbol(position), condition);
  }
}
