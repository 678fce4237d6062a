package sluice.parser;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Splits text into tokens by Postgres's rules, which Calcite's own lexer cannot be told. */
final class Lexer implements TokenManager, GrammarConstants {
  private static final int MAX_NAME_BYTES = 63;
  private static final String OPERATOR_CHARACTERS = "+-*/<>=~!@#%^&|`?";

  private final String sql;
  private int next;
  private int start;
  private int position = 1;
  private int previousKind = EOF;

  Lexer(String sql) {
    this.sql = sql;
  }

  @Override
  public Token getNextToken() {
    skipBlanks();
    begin();
    Token token = scan();
    previousKind = token.kind;
    return token;
  }

  private void begin() {
    position += sql.codePointCount(start, next);
    start = next;
  }

  private Token scan() {
    if (next == sql.length()) {
      return token(EOF, "");
    }
    char first = peek(0);
    if (isDigit(first) || first == '.' && isDigit(peek(1))) {
      return number();
    }
    if (isLetter(first)) {
      return prefixedOrWord(Character.toLowerCase(first));
    }
    if (OPERATOR_CHARACTERS.indexOf(first) >= 0) {
      return operator();
    }
    return switch (first) {
      case '\'' -> token(STRING, string(false));
      case '"' -> token(IDENTIFIER, truncated(quotedName()));
      case '$' -> dollar();
      case '(' -> symbol(LPAREN, "(");
      case ')' -> symbol(RPAREN, ")");
      case '[' -> symbol(LBRACKET, "[");
      case ']' -> symbol(RBRACKET, "]");
      case ',' -> symbol(COMMA, ",");
      case ';' -> symbol(SEMICOLON, ";");
      case '.' -> symbol(DOT, ".");
      case ':' ->
          peek(1) == ':'
              ? symbol(DOUBLE_COLON, "::")
              : peek(1) == '=' ? symbol(ARROW, ":=") : symbol(COLON, ":");
      default -> symbol(STRAY_CHARACTER, String.valueOf(first));
    };
  }

  private void skipBlanks() {
    while (true) {
      if (isBlank(peek(0))) {
        next++;
      } else if (peek(0) == '-' && peek(1) == '-') {
        skipLine();
      } else if (peek(0) == '/' && peek(1) == '*') {
        skipComment();
      } else {
        return;
      }
    }
  }

  private void skipLine() {
    while (next < sql.length() && peek(0) != '\n' && peek(0) != '\r') {
      next++;
    }
  }

  private void skipComment() {
    begin();
    int depth = 0;
    do {
      if (next >= sql.length()) {
        throw unterminated("/* comment");
      }
      int change = sql.startsWith("/*", next) ? 1 : sql.startsWith("*/", next) ? -1 : 0;
      depth += change;
      next += change == 0 ? 1 : 2;
    } while (depth > 0);
  }

  private Token prefixedOrWord(char prefix) {
    if (peek(1) == '\'' && (prefix == 'e' || prefix == 'n')) {
      next++;
      return token(
          STRING, prefix == 'e' ? Escapes.backslashes(string(true), position) : string(false));
    }
    if (peek(1) == '\'' && (prefix == 'b' || prefix == 'x')) {
      throw SyntaxException.unsupported("a bit string", "Write bytes as '\\x1f'::bytea.", position);
    }
    if (prefix == 'u' && peek(1) == '&' && (peek(2) == '\'' || peek(2) == '"')) {
      next += 2;
      return peek(0) == '"'
          ? token(IDENTIFIER, truncated(Escapes.unicode(quotedName(), position)))
          : token(STRING, Escapes.unicode(string(false), position));
    }
    while (isLetter(peek(0)) || isDigit(peek(0)) || peek(0) == '$') {
      next++;
    }
    char[] letters = new char[next - start];
    for (int i = 0; i < letters.length; i++) {
      char letter = sql.charAt(start + i);
      letters[i] = letter >= 'A' && letter <= 'Z' ? (char) (letter - 'A' + 'a') : letter;
    }
    String word = truncated(new String(letters));
    return token(previousKind == DOT ? IDENTIFIER : Keywords.kind(word), word);
  }

  private Token number() {
    skipDigits();
    if (peek(0) == '.' && peek(1) != '.') {
      next++;
      skipDigits();
    }
    int sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
    if ((peek(0) == 'e' || peek(0) == 'E') && isDigit(peek(1 + sign))) {
      next += 1 + sign;
      skipDigits();
    }
    refuseJunk("numeric literal");
    return token(NUMBER, sql.substring(start, next));
  }

  private void skipDigits() {
    while (isDigit(peek(0))) {
      next++;
    }
  }

  private void refuseJunk(String after) {
    if (isLetter(peek(0))) {
      while (isLetter(peek(0)) || isDigit(peek(0))) {
        next++;
      }
      throw SyntaxException.near(
          "trailing junk after " + after, sql.substring(start, next), position);
    }
  }

  private Token dollar() {
    next++;
    if (isDigit(peek(0))) {
      skipDigits();
      refuseJunk("parameter");
      return token(PARAMETER, sql.substring(start + 1, next));
    }
    while (isLetter(peek(0)) || isDigit(peek(0))) {
      next++;
    }
    if (peek(0) != '$') {
      next = start;
      return symbol(STRAY_CHARACTER, "$");
    }
    int body = next + 1;
    String tag = sql.substring(start, body);
    int close = sql.indexOf(tag, body);
    if (close < 0) {
      throw unterminated("dollar-quoted string");
    }
    next = close + tag.length();
    return token(STRING, sql.substring(body, close));
  }

  /** Strings with nothing but a line break between them are one. */
  private String string(boolean backslashes) {
    String text = quoted('\'', backslashes, "quoted string");
    if (!skipToContinuation()) {
      return text;
    }
    StringBuilder parts = new StringBuilder(text);
    do {
      parts.append(quoted('\'', backslashes, "quoted string"));
    } while (skipToContinuation());
    return parts.toString();
  }

  private boolean skipToContinuation() {
    int end = next;
    boolean newLine = false;
    while (isBlank(peek(0)) || peek(0) == '-' && peek(1) == '-') {
      newLine |= peek(0) == '\n' || peek(0) == '\r';
      if (peek(0) == '-') {
        skipLine();
      } else {
        next++;
      }
    }
    if (newLine && peek(0) == '\'') {
      return true;
    }
    next = end;
    return false;
  }

  private String quotedName() {
    String name = quoted('"', false, "quoted identifier");
    if (name.isEmpty()) {
      throw SyntaxException.near("zero-length delimited identifier", "\"\"", position);
    }
    return name;
  }

  /** The text up to the closing quote, with doubled quotes made single and backslashes kept. */
  private String quoted(char quote, boolean backslashes, String what) {
    StringBuilder text = null;
    int from = ++next;
    while (next < sql.length()) {
      char character = sql.charAt(next++);
      if (character == '\\' && backslashes) {
        next++;
      } else if (character == quote && peek(0) == quote) {
        text = (text == null ? new StringBuilder() : text).append(sql, from, next);
        from = ++next;
      } else if (character == quote) {
        return text == null
            ? sql.substring(from, next - 1)
            : text.append(sql, from, next - 1).toString();
      }
    }
    throw unterminated(what);
  }

  /** An operator ends in a sign only if it has a character that standard SQL's operators lack. */
  private Token operator() {
    int end = next;
    boolean unusual = false;
    while (end < sql.length()
        && OPERATOR_CHARACTERS.indexOf(sql.charAt(end)) >= 0
        && !sql.startsWith("--", end)
        && !sql.startsWith("/*", end)) {
      unusual |= "+-*/<>=".indexOf(sql.charAt(end++)) < 0;
      if (end - next > Parser.MAX_DEPTH) {
        throw SyntaxException.near("operator too long", sql.substring(next, end), position);
      }
    }
    while (!unusual && end - next > 1 && "+-".indexOf(sql.charAt(end - 1)) >= 0) {
      end--;
    }
    String symbol = sql.substring(next, end);
    int kind =
        switch (symbol) {
          case "=" -> EQ;
          case "<", ">", "<=", ">=", "<>", "!=" -> COMPARISON;
          case "+" -> PLUS;
          case "-" -> MINUS;
          case "*" -> STAR;
          case "/", "%" -> DIVISION;
          case "^" -> CARET;
          case "=>" -> ARROW;
          default -> OTHER_OPERATOR;
        };
    return symbol(kind, symbol.equals("!=") ? "<>" : symbol);
  }

  private Token symbol(int kind, String image) {
    next += image.length();
    return token(kind, image);
  }

  private Token token(int kind, String image) {
    return new Lexeme(kind, image, sql, start, next, position);
  }

  private SyntaxException unterminated(String what) {
    return SyntaxException.near("unterminated " + what, sql.substring(start), position);
  }

  private char peek(int ahead) {
    return next + ahead < sql.length() ? sql.charAt(next + ahead) : '\0';
  }

  private static String truncated(String name) {
    if (name.length() * 3 <= MAX_NAME_BYTES) {
      return name;
    }
    byte[] bytes = name.getBytes(UTF_8);
    if (bytes.length <= MAX_NAME_BYTES) {
      return name;
    }
    int length = MAX_NAME_BYTES;
    while ((bytes[length] & 0xc0) == 0x80) {
      length--;
    }
    return new String(bytes, 0, length, UTF_8);
  }

  private static boolean isBlank(char c) {
    return c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f';
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isLetter(char c) {
    return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c == '_' || c >= 0x80;
  }
}
