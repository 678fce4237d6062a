package sluice.parser;

import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The grammar's questions about the tokens ahead. They let a word be a keyword only where it must.
 */
abstract class Lookahead implements GrammarConstants {
  private static final Set<String> INTERVAL_UNITS =
      Set.of("year", "month", "day", "hour", "minute", "second");

  /** Words that start a kind of join in other systems, and would be an alias in Postgres. */
  static final Set<String> JOIN_WORDS =
      Set.of("asof", "semi", "anti", "positional", "paste", "lt", "splice", "temporal");

  private static final String SIDE_OUTPUT_FORM =
      "Write {ELSE | ALSO} SIDE OUTPUT tag [OF input] [WHEN condition] INTO table [(columns)] [SELECT values].";

  /** Whether the statement has reached its side clauses, which run to its end. */
  boolean inSideOutput;

  /** The token that many ahead; 0 is the last one read. */
  public abstract Token getToken(int index);

  public abstract Token getNextToken();

  final boolean at(int kind) {
    return getToken(1).kind == kind;
  }

  final boolean at(int first, int second) {
    return at(first) && getToken(2).kind == second;
  }

  /** Whether a call of a window function starts that many tokens ahead. */
  final boolean atTimeWindows(int ahead) {
    int kind = getToken(ahead).kind;
    return (kind == TUMBLE || kind == HOP || kind == CUMULATE || kind == SESSION)
        && getToken(ahead + 1).kind == LPAREN;
  }

  final boolean atName() {
    return isName(getToken(1));
  }

  static boolean isName(Token token) {
    return token.kind == IDENTIFIER
        || Keywords.isKeyword(token.kind) && !Keywords.isReserved(token.image);
  }

  /** Whether a name follows that does not start one of the clauses that Postgres lacks. */
  final boolean atAlias() {
    if (atJoinWord()) {
      return false;
    }
    return switch (getToken(1).kind) {
      case ALSO -> !at(ALSO, SIDE);
      case ASOF -> !at(ASOF, JOIN);
      case QUALIFY, MATCH_CONDITION -> endsItem(getToken(2));
      default -> atName();
    };
  }

  /**
   * Whether one of {@link #JOIN_WORDS} follows, and then a join. It is an alias after all if it is
   * quoted, or if the text qualifies a column with it.
   */
  final boolean atJoinWord() {
    Lexeme word = (Lexeme) getToken(1);
    if (word.kind == EOF
        || !JOIN_WORDS.contains(word.image)
        || !word.text().equalsIgnoreCase(word.image)) {
      return false;
    }
    return switch (getToken(2).kind) {
      case JOIN, INNER, LEFT, RIGHT, FULL ->
          !Pattern.compile("(?i)\\b" + word.image + "\"?\\.[\\w\"*]").matcher(word.source).find();
      default -> false;
    };
  }

  /** Whether a reserved word follows that can only be the label of a select list's item. */
  final boolean atReservedLabel() {
    Token word = getToken(1);
    if (word.kind != RESERVED_WORD && !Keywords.isKeyword(word.kind)) {
      return false;
    }
    return switch (word.kind) {
      case ARRAY,
          CREATE,
          EXCEPT,
          FETCH,
          FOR,
          FROM,
          GROUP,
          HAVING,
          INTERSECT,
          INTO,
          LIMIT,
          OFFSET,
          ON,
          ORDER,
          RETURNING,
          TO,
          UNION,
          WHERE,
          WINDOW,
          WITH ->
          false;
      default -> endsItem(getToken(2));
    };
  }

  private static boolean endsItem(Token token) {
    return switch (token.kind) {
      case EOF, SEMICOLON, COMMA, RPAREN, FROM, WHERE -> true;
      default -> false;
    };
  }

  /** The precedence of the operator that follows an operand, if one does. */
  final int precedence() {
    return switch (getToken(1).kind) {
      case OR -> Precedence.OR;
      case AND -> Precedence.AND;
      case IS, ISNULL, NOTNULL -> Precedence.IS;
      case EQ, COMPARISON -> Precedence.COMPARISON;
      case BETWEEN, IN, LIKE, ILIKE, OVERLAPS -> Precedence.PREDICATE;
      case SIMILAR -> at(SIMILAR, TO) ? Precedence.PREDICATE : Precedence.NONE;
      case NOT ->
          switch (getToken(2).kind) {
            case BETWEEN, IN, LIKE, ILIKE, SIMILAR -> Precedence.PREDICATE;
            default -> Precedence.NONE;
          };
      case OTHER_OPERATOR -> Precedence.OTHER;
      case OPERATOR -> at(OPERATOR, LPAREN) ? Precedence.OTHER : Precedence.NONE;
      case PLUS, MINUS -> Precedence.SUM;
      case STAR, DIVISION -> Precedence.PRODUCT;
      case CARET -> Precedence.POWER;
      case AT -> at(AT, TIME) ? Precedence.TIME_ZONE : Precedence.NONE;
      case COLLATE -> Precedence.COLLATE;
      case DOUBLE_COLON -> Precedence.CAST;
      default -> Precedence.NONE;
    };
  }

  /**
   * Whether the parenthesis ahead holds a query, as {@code ((SELECT 1) LIMIT 1)} does and {@code
   * ((SELECT 1) + 1)} does not.
   */
  final boolean atQuery() {
    int leading = 0;
    Token token = getToken(1);
    for (; token.kind == LPAREN && leading <= Parser.MAX_DEPTH; token = after(token)) {
      leading++;
    }
    boolean query =
        token.kind == SELECT
            || token.kind == WITH
            || token.kind == TABLE && after(token).kind != LPAREN
            || token.kind == VALUES && after(token).kind == LPAREN;
    if (leading == 0 || !query) {
      return false;
    }
    for (int depth = leading; leading > 1 && token.kind != EOF; token = after(token)) {
      depth += token.kind == LPAREN ? 1 : token.kind == RPAREN ? -1 : 0;
      if (depth < leading) {
        leading = depth;
        if (!continuesQuery(after(token))) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean continuesQuery(Token token) {
    return switch (token.kind) {
      case RPAREN, UNION, INTERSECT, EXCEPT, ORDER, LIMIT, OFFSET, FETCH -> true;
      default -> false;
    };
  }

  final boolean atSpecialCall() {
    return switch (getToken(1).kind) {
      case EXISTS, ROW, EXTRACT, POSITION, OVERLAY, SUBSTRING, TRIM -> getToken(2).kind == LPAREN;
      default -> false;
    };
  }

  final boolean atFunction() {
    return atName() && afterName().kind == LPAREN;
  }

  /** Whether a type's name and then a string follow. */
  final boolean atTypedLiteral() {
    if (!atName()) {
      return false;
    }
    Token token = afterName();
    if (token.kind == PRECISION || token.kind == VARYING) {
      token = after(token);
    }
    if (token.kind == LPAREN) {
      do {
        token = after(token);
      } while (token.kind == NUMBER || token.kind == COMMA);
      if (token.kind != RPAREN) {
        return false;
      }
      token = after(token);
    }
    return token.kind == STRING
        || (token.kind == WITH || token.kind == WITHOUT) && after(token).kind == TIME;
  }

  /** Whether a list of bare names and then {@code AS} follow. */
  final boolean atNamesBeforeAs() {
    if (!at(LPAREN)) {
      return false;
    }
    Token token = getToken(2);
    while (isName(token) || token.kind == COMMA) {
      token = after(token);
    }
    return token.kind == RPAREN && after(token).kind == AS;
  }

  /** Flink's plural units are taken only where Postgres would read the literal as seconds. */
  final boolean atIntervalUnit(boolean plural) {
    String unit = unit(getToken(1));
    return unit != null && (plural || unit.equals(getToken(1).image));
  }

  /** Whether a unit follows that Postgres would take for an alias, leaving a count of seconds. */
  final boolean atOtherIntervalUnit() {
    return atName()
        && ((Lexeme) getToken(1))
            .text()
            .matches(
                "(?i)(week|quarter|decade|(milli|micro|nano)second)s?|(year|month|day|hour|minute|second)s");
  }

  static @Nullable String unit(Token token) {
    String word =
        token.image.endsWith("s")
            ? token.image.substring(0, token.image.length() - 1)
            : token.image;
    return isName(token) && INTERVAL_UNITS.contains(word) ? word : null;
  }

  /** A direction is a cursor's name if nothing else could be. */
  final boolean atFetchDirection() {
    return switch (getToken(1).kind) {
      case NEXT, FORWARD, PRIOR, FIRST, LAST, ABSOLUTE, RELATIVE, BACKWARD ->
          getToken(2).kind != EOF && getToken(2).kind != SEMICOLON && getToken(2).kind != WITH;
      default -> false;
    };
  }

  private Token afterName() {
    Token token = getToken(2);
    while (token.kind == DOT) {
      token = after(after(token));
    }
    return token;
  }

  /** The token that follows another, read now if need be. */
  abstract Token after(Token token);

  /** Postgres's error for a token that has no place. */
  final SyntaxException unexpected(Token token) {
    SyntaxException error =
        SyntaxException.near("syntax error", ((Lexeme) token).text(), token.beginColumn);
    boolean aboutSideOutput = inSideOutput || token.kind == SIDE || token.kind == OUTPUT;
    return aboutSideOutput
        ? new SyntaxException(error.fault(), error.getMessage(), error.position(), SIDE_OUTPUT_FORM)
        : error;
  }
}
