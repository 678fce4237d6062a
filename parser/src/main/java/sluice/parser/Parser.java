package sluice.parser;

import java.util.List;
import java.util.regex.Pattern;
import sluice.parser.syntax.ParsedCommand;
import sluice.parser.syntax.TypeName;

/** The way into the grammar. */
public final class Parser {
  /** How deeply expressions and queries may nest, so that no later step runs out of stack. */
  public static final int MAX_DEPTH = 300;

  /** Text that may hold a password, even if it is mistyped. */
  private static final Pattern SECRETIVE =
      Pattern.compile(
          "(?i)\\b(create|alter)\\s+(user|role)\\b|(password|passphrase|secret|jaas\\.config)['\"]?\\s*+=?\\s*+(e|u&)?['$]");

  private Parser() {}

  /** The statements of a text, without the empty ones. */
  public static List<ParsedCommand> parse(String sql) {
    try {
      return statements(sql);
    } catch (SyntaxException e) {
      throw SECRETIVE.matcher(sql).find() ? e.withoutText() : e;
    }
  }

  private static List<ParsedCommand> statements(String sql) {
    Grammar grammar = new Grammar(new Lexer(sql));
    try {
      return grammar.SqlStmtList();
    } catch (ParseException e) {
      throw grammar.unexpected(grammar.getToken(1));
    }
  }

  /** Reads a type's name on its own, as a {@code regtype} holds it. */
  public static TypeName parseType(String text) {
    Grammar grammar = new Grammar(new Lexer(text));
    try {
      TypeName type = grammar.DataType();
      if (grammar.at(GrammarConstants.EOF)) {
        return type;
      }
      throw grammar.unexpected(grammar.getToken(1));
    } catch (ParseException e) {
      throw grammar.unexpected(grammar.getToken(1));
    }
  }
}
