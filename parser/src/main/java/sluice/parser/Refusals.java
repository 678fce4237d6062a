package sluice.parser;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import sluice.parser.syntax.Command;

/** Tells SQL that Sluice lacks from text that is not SQL, so that each gets its own error. */
abstract class Refusals extends Lookahead {
  static final String FUNCTION_FORM =
      "Write CREATE FUNCTION name AS 'com.example.Class' LANGUAGE java USING JAR 'file.jar'.";

  static final String OWNERS_GRANT = "Only an owner or a superuser grants and revokes.";
  private static final String GRANTS =
      "Sluice has users, and GRANT and REVOKE on relations and schemas.";
  private static final String USER_FORM =
      "A user has the options [NO]SUPERUSER, [NO]LOGIN and PASSWORD.";

  /** Options of a user that ask for what every user has anyway. */
  private static final Set<String> USUAL_FLAGS =
      Set.of("inherit", "noinherit", "nocreatedb", "nocreaterole", "noreplication", "nobypassrls");

  private static final String SEE_MANUAL =
      "Sluice has streams, tables, views, materialized views, queries, sinks, Java functions, schemas and users.";
  private static final String NO_UPKEEP =
      "Sluice compacts its own storage and keeps no statistics.";

  private static final Map<String, String> STATEMENTS =
      byWord(
          Map.of(
              "security", GRANTS,
              "vacuum analyze analyse cluster reindex checkpoint", NO_UPKEEP,
              "listen unlisten notify", "Use SUBSCRIBE.",
              "merge", "Use INSERT ... ON CONFLICT.",
              "refresh", "A materialized view is always up to date.",
              "lock", "UPDATE and DELETE lock the rows that they change.",
              "comment", "The catalog keeps no comments.",
              "do call load import", "Send the statements one by one."));

  private static final Map<String, String> OBJECTS =
      byWord(
          Map.of(
              "index unique",
                  "A table is indexed by its primary key, and a stream by its event time.",
              "temp temporary unlogged global local",
                  "Create an ordinary table, and drop it afterwards.",
              "sequence", "Use DEFAULT gen_random_uuid(), or a stream's _offset.",
              "group policy owned default", GRANTS,
              "database", "A server has one database. Use a schema.",
              "source", "Use CREATE STREAM ... WITH (connector = 'kafka', ...).",
              "procedure routine aggregate operator cast language",
                  "Use the built-in functions, a Java function, or a view.",
              "trigger rule", "Use a continuous query.",
              "view function schema sink", "Drop it, and create it again with a plain CREATE.",
              "type domain extension collation conversion foreign server publication subscription statistics tablespace text event access system transform constraint",
                  SEE_MANUAL));

  private static final String NO_RECURSION = "Use generate_series, or a join for each level.";

  private static Map<String, String> byWord(Map<String, String> hints) {
    Map<String, String> byWord = new HashMap<>();
    hints.forEach(
        (words, hint) -> Arrays.stream(words.split(" ")).forEach(word -> byWord.put(word, hint)));
    return Map.copyOf(byWord);
  }

  static String upper(Token token) {
    return token.image.toUpperCase(Locale.ROOT);
  }

  static void refuse(Token token, String feature, String hint) {
    throw SyntaxException.unsupported(feature, hint, token.beginColumn);
  }

  final Command refuseStatement() {
    throw refusal(STATEMENTS, "");
  }

  final Command refuseObject(String verb) {
    throw refusal(at(RECURSIVE) ? Map.of("recursive", NO_RECURSION) : OBJECTS, verb + " ");
  }

  final Command refuseAlteration(String hint) {
    throw refusal(
        byWord(
            Map.of(
                "rename drop alter set reset owner enable disable validate attach detach replica cluster inherit",
                hint)),
        "ALTER ... ");
  }

  /** Refuses the joins of other systems, whose first word could pass for an alias. */
  final void refuseForeignJoin() {
    boolean sided =
        (at(LEFT) || at(RIGHT))
            && getToken(2).kind != EOF
            && getToken(2).image.matches("semi|anti");
    if (!sided && !atJoinWord()) {
      return;
    }
    Token word = getToken(sided ? 2 : 1);
    String alias = " For an alias, write AS " + word.image + ".";
    switch (word.image) {
      case "asof" -> {
        if (getToken(2).kind == RIGHT || getToken(2).kind == FULL) {
          refuse(word, "ASOF " + upper(getToken(2)) + " JOIN", "Use ASOF JOIN or ASOF LEFT JOIN.");
        }
      }
      case "semi" -> refuse(word, "SEMI JOIN", "Use WHERE EXISTS." + (sided ? "" : alias));
      case "anti" -> refuse(word, "ANTI JOIN", "Use WHERE NOT EXISTS." + (sided ? "" : alias));
      case "positional", "paste" ->
          refuse(
              word,
              upper(word) + " JOIN",
              "Number each side with row_number(), and join on that." + alias);
      default ->
          refuse(
              word,
              upper(word) + " JOIN",
              "To meet the latest earlier row, use ASOF JOIN." + alias);
    }
  }

  /** Refuses the clauses of other systems that look like an alias with a list of columns. */
  final void refuseForeignClause() {
    if (!atName() || getToken(2).kind != LPAREN || atColumnList()) {
      return;
    }
    Token word = getToken(1);
    switch (word.image) {
      case "pivot" -> refuse(word, "PIVOT", "Use an aggregate with FILTER for each column.");
      case "unpivot" ->
          refuse(word, "UNPIVOT", "Use unnest with an array of the names and one of the values.");
      case "match_recognize" ->
          refuse(word, "MATCH_RECOGNIZE", "Use lag(), an interval join, or a Java function.");
      default -> {}
    }
  }

  /** Whether only names and commas stand in the parentheses after the next word. */
  private boolean atColumnList() {
    Token token = getToken(3);
    while (isName(token) && after(token).kind == COMMA) {
      token = after(after(token));
    }
    return isName(token) && after(token).kind == RPAREN;
  }

  /** Refuses the kinds of thing that have no rights of their own, and lets any other word pass. */
  final void refuseGrantTarget() {
    Token word = getToken(1);
    if (Set.of(
            "database",
            "sequence",
            "sequences",
            "function",
            "functions",
            "procedure",
            "procedures",
            "routine",
            "routines",
            "type",
            "domain",
            "language",
            "tablespace",
            "parameter")
        .contains(word.image)) {
      refuse(
          word,
          "a right on " + upper(word),
          "Every user may connect and call functions. " + GRANTS);
    }
  }

  /** The value of an option of a user, if the word is one that Sluice honours. */
  static Optional<Map.Entry<String, String>> userFlag(Token word) {
    if (word.image.matches("(no)?(superuser|login)")) {
      return Optional.of(
          Map.entry(
              word.image.replaceFirst("^no", ""), String.valueOf(!word.image.startsWith("no"))));
    }
    if (word.image.matches(
        "createdb|createrole|replication|bypassrls|connection|valid|in|role|admin|user|sysid|rename|set|reset|unencrypted")) {
      refuse(word, upper(word) + " for a user", USER_FORM);
    }
    if (!USUAL_FLAGS.contains(word.image)) {
      throw new SyntaxException(
          SyntaxException.Fault.SYNTAX_ERROR,
          "unrecognized role option",
          word.beginColumn,
          USER_FORM);
    }
    return Optional.empty();
  }

  private SyntaxException refusal(Map<String, String> hints, String prefix) {
    Token token = getToken(1);
    String hint = hints.get(((Lexeme) token).text().toLowerCase(Locale.ROOT));
    return hint == null
        ? unexpected(token)
        : SyntaxException.unsupported(prefix + upper(token), hint, token.beginColumn);
  }

  final void refuseServerFile() {
    throw new SyntaxException(
        SyntaxException.Fault.INSUFFICIENT_PRIVILEGE,
        "COPY cannot use a file or a program on the server",
        getToken(0).beginColumn,
        "Use COPY ... FROM STDIN or TO STDOUT, as psql's \\copy does.");
  }

  /** Takes only the options that describe what {@code EXPLAIN} does anyway. */
  static void requirePlainExplain(Map<String, String> options, Token token) {
    options.forEach(
        (name, value) -> {
          if (!(name.equals("format") ? Set.of("text") : Set.of("off", "false", "0"))
              .contains(value.toLowerCase(Locale.ROOT))) {
            refuse(
                token,
                "EXPLAIN with " + name.toUpperCase(Locale.ROOT),
                "Use EXPLAIN without options.");
          }
        });
  }

  final void requireCatalog() {
    if (!getToken(0).image.equals("pg_catalog")) {
      refuse(getToken(0), "an operator outside pg_catalog", "Every operator is built in.");
    }
  }
}
