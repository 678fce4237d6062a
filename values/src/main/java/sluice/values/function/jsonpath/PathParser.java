package sluice.values.function.jsonpath;

import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.json.Json;

/** Parses a path, by recursive descent from the loosest operator to the tightest. */
final class PathParser {
  private static final int MOST_TOKENS = 1000;
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\$?\"(?:[^\"\\\\]++|\\\\.)*+\"|\\d+(?:\\.\\d+)?(?:[eE][+-]?\\d+)?|\\$?[\\p{L}_][\\p{L}\\w]*|==|!=|<>|<=|>=|&&|\\|\\||\\*\\*|\\S");

  private final Deque<String> tokens = new ArrayDeque<>();
  private final Set<PathExpression> conditions = new HashSet<>();
  private int openFilters;
  private int openSubscripts;

  private PathParser(String path) {
    TOKEN
        .matcher(path)
        .results()
        .limit(MOST_TOKENS + 1)
        .forEach(token -> tokens.add(token.group()));
    if (tokens.size() > MOST_TOKENS) {
      throw new SqlException(
          SqlState.STATEMENT_TOO_COMPLEX, "a JSON path has more than " + MOST_TOKENS + " tokens");
    }
  }

  static JsonPath parse(String path) {
    PathParser parser = new PathParser(path);
    boolean lax = parser.take("lax") || !parser.take("strict");
    PathExpression expression = parser.or();
    parser.expect("");
    return new JsonPath(expression, lax);
  }

  static SqlException syntaxError(String token) {
    return new SqlException(
        SqlState.SYNTAX_ERROR,
        "syntax error "
            + (token.isEmpty() ? "at end" : "at or near \"" + token + "\"")
            + " of jsonpath input");
  }

  private PathExpression or() {
    PathExpression left = and();
    while (take("||")) {
      left =
          condition(PathConditions.logical(requireCondition(left), true, requireCondition(and())));
    }
    return left;
  }

  private PathExpression and() {
    PathExpression left = test();
    while (take("&&")) {
      left =
          condition(
              PathConditions.logical(requireCondition(left), false, requireCondition(test())));
    }
    return left;
  }

  private PathExpression test() {
    if (take("!")) {
      return condition(PathConditions.not(requireCondition(primary())));
    }
    PathExpression left = sum();
    if (List.of("==", "!=", "<>", "<", "<=", ">", ">=").contains(peek())) {
      return condition(PathConditions.comparison(left, next(), sum()));
    }
    if (take("starts")) {
      expect("with");
      return condition(PathConditions.startsWith(left, primary()));
    }
    if (take("like_regex")) {
      return condition(PathConditions.likeRegex(left, string(), take("flag") ? string() : ""));
    }
    if (take("is")) {
      expect("unknown");
      requireCondition(left);
      return condition(
          scope -> List.of(PathConditions.truth(left, scope) == PathConditions.UNKNOWN));
    }
    return left;
  }

  private PathExpression sum() {
    PathExpression left = product();
    while (List.of("+", "-").contains(peek())) {
      left = PathSteps.arithmetic(left, next(), product());
    }
    return left;
  }

  private PathExpression product() {
    PathExpression left = signed();
    while (List.of("*", "/", "%").contains(peek())) {
      left = PathSteps.arithmetic(left, next(), signed());
    }
    return left;
  }

  private PathExpression signed() {
    boolean negated = take("-");
    if (negated || take("+")) {
      return PathSteps.numeric(
          signed(),
          negated ? BigDecimal::negate : BigDecimal::plus,
          SqlState.SQL_JSON_NUMBER_NOT_FOUND);
    }
    PathExpression path = primary();
    boolean deep = false;
    while (List.of(".", "[", "?").contains(peek())) {
      String opening = next();
      if (opening.equals(".") && take("**")) {
        if (peek().equals("{")) {
          throw SqlException.unsupported(
              "a range of levels after .**", "Spell out each level with .*.");
        }
        path = path.then(false, (item, scope) -> PathSteps.descendants(item));
        deep = true;
      } else {
        path =
            opening.equals(".")
                ? member(path, deep)
                : opening.equals("[") ? subscripts(path) : filter(path);
      }
    }
    return path;
  }

  /** Below {@code .**}, most items lack any given key, so that is no error even in strict mode. */
  private PathExpression member(PathExpression input, boolean deep) {
    if (take("*")) {
      return input.then(
          true,
          (item, scope) ->
              deep && !(item instanceof Map<?, ?>) ? List.of() : PathSteps.members(item, scope));
    }
    String key = name(next());
    if (take("(")) {
      PathExpression called = PathSteps.method(input, key);
      expect(")");
      return called;
    }
    return input.then(
        true,
        (item, scope) ->
            deep && !(item instanceof Map<?, ?> members && members.containsKey(key))
                ? List.of()
                : PathSteps.member(item, key, scope));
  }

  private PathExpression subscripts(PathExpression input) {
    if (take("*")) {
      expect("]");
      return input.then(false, PathSteps::elements);
    }
    List<BiFunction<Object, PathScope, List<Object>>> ranges = new ArrayList<>();
    openSubscripts++;
    do {
      PathExpression first = sum();
      PathExpression last = take("to") ? sum() : first;
      ranges.add((item, scope) -> PathSteps.range(item, first, last, scope));
    } while (take(","));
    openSubscripts--;
    expect("]");
    return input.then(
        false,
        (item, scope) ->
            ranges.stream().flatMap(range -> range.apply(item, scope).stream()).toList());
  }

  private PathExpression filter(PathExpression input) {
    openFilters++;
    PathExpression test = requireCondition(parenthesised());
    openFilters--;
    return input.then(
        true,
        (item, scope) ->
            Boolean.TRUE.equals(PathConditions.truth(test, scope.at(item)))
                ? List.of(item)
                : List.of());
  }

  private PathExpression primary() {
    if (peek().equals("(")) {
      return parenthesised();
    }
    if (take("exists")) {
      return condition(PathConditions.exists(parenthesised()));
    }
    if (take("$")) {
      return scope -> List.of(scope.root());
    }
    if (openFilters > 0 && take("@")) {
      return scope -> List.of(scope.current());
    }
    if (openSubscripts > 0 && take("last")) {
      return scope -> List.of(BigDecimal.valueOf(scope.last()));
    }
    String token = next();
    if (token.startsWith("$")) {
      return variable(name(token.substring(1)));
    }
    Object literal = literal(token);
    return scope -> List.of(literal);
  }

  private PathExpression parenthesised() {
    expect("(");
    PathExpression inner = or();
    expect(")");
    return inner;
  }

  private static PathExpression variable(String name) {
    return scope -> {
      Object value = scope.variables().get(name);
      if (value == null) {
        throw new SqlException(
            SqlState.UNDEFINED_OBJECT, "could not find jsonpath variable \"" + name + "\"");
      }
      return List.of(value);
    };
  }

  private String string() {
    if (!peek().startsWith("\"")) {
      throw syntaxError(peek());
    }
    return name(next());
  }

  private static String name(String token) {
    if (token.startsWith("\"")) {
      return (String) literal(token);
    }
    if (token.isEmpty() || !Character.isJavaIdentifierStart(token.codePointAt(0))) {
      throw syntaxError(token);
    }
    return token;
  }

  private static Object literal(String token) {
    try {
      // Unlike JSON, a path lets a backslash stand before any character.
      return Json.parse(token.replaceAll("(\\\\[\"\\\\bfnrtu])|\\\\(.)", "$1$2"));
    } catch (SqlException notJson) {
      throw syntaxError(token);
    }
  }

  private PathExpression condition(PathExpression expression) {
    conditions.add(expression);
    return expression;
  }

  private PathExpression requireCondition(PathExpression expression) {
    if (!conditions.contains(expression)) {
      throw syntaxError(peek());
    }
    return expression;
  }

  private String peek() {
    return tokens.isEmpty() ? "" : tokens.getFirst();
  }

  private String next() {
    return tokens.isEmpty() ? "" : tokens.removeFirst();
  }

  private boolean take(String token) {
    return peek().equalsIgnoreCase(token) && next().equalsIgnoreCase(token);
  }

  private void expect(String token) {
    if (!take(token)) {
      throw syntaxError(peek());
    }
  }
}
