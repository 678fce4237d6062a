package sluice.parser;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sluice.parser.syntax.Command;
import sluice.parser.syntax.Control;
import sluice.parser.syntax.Nodes;
import sluice.parser.syntax.ParsedCommand;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Syntax;
import sluice.parser.syntax.Term;

class ParserTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " ==> ",
      quoteCharacter = '`',
      textBlock =
          """
      1 + 2 * 3 ^ 4 ==> (+ 1 (* 2 (^ 3 4)))
      2 ^ 3 ^ 4 ==> (^ (^ 2 3) 4)
      -2 ^ 2 ==> (^ -2 2)
      -1::int ==> (- (int 1))
      a || b + c = d ==> (= (|| a (+ b c)) d)
      j -> 'a' ->> 'b' LIKE c || d ==> (~~ (->> (-> j a) b) (|| c d))
      NOT a = b AND c OR d AND e AND f ==> (OR (AND (NOT (= a b)) c) (AND d e f))
      a = NOT b ==> (= a (NOT b))
      a<-1 ==> (< a -1)
      a!=b ==> (<> a b)
      a*+b ==> (* a (+ b))
      a OPERATOR(pg_catalog.~) b ==> (~ a b)
      a NOT ILIKE b ESCAPE c ==> (!~~* a (like_escape b c))
      a + b AT TIME ZONE c ==> (+ a (timezone c b))
      stream + value - period ==> (- (+ stream value) period)
      position(a IN b) ==> (position b a)
      trim(LEADING a FROM b) ==> (ltrim b a)
      substring(a FOR 2) ==> (substring a 1 2)
      timestamp(3) with time zone 'x' ==> (timestamp with time zone x)
      double precision '1' ==> (double precision 1)
      t.select ==> t.select
      "Mixed""Case" ==> Mixed"Case
      'it''s' ==> it's
      $a$ $$ ' $a$ || x ==> (||  $$ '  x)
      E'\\x41\\102\\u0043\\'\\303\\251' ==> ABC'é
      U&'\\D83D\\DE00' ==> 😀
      1 /* a /* b */ c */ + .5e1 ==> (+ 1 .5e1)
      """)
  void readsExpressions(String sql, String tree) {
    Command.Query query = (Command.Query) Parser.parse("SELECT " + sql).get(0).command();
    assertEquals(
        tree, show(((QueryPart.Select) Nodes.syntax(query.query())).items().get(0).value()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "value",
        "side",
        "output",
        "result",
        "day",
        "at",
        "stream",
        "period",
        "year",
        "date",
        "position",
        "count",
        "rows",
        "query",
        "input",
        "error",
        "data",
        "first",
        "last",
        "least",
        "watermark",
        "also",
        "qualify",
        "asof",
        "timestamp",
        "key",
        "cube",
        "session",
        "row",
        "filter",
        "recursive",
        "if"
      })
  void takesUnreservedWordsAsNames(String word) {
    String sql =
        """
        CREATE TABLE @ (@ int CHECK (@ > 0), PRIMARY KEY (@));
        WITH @ AS (SELECT 1 AS @) SELECT @, @ + 1 @, @.@, max(@) FROM @ @ WHERE @ = 1 GROUP BY @ ORDER BY @ DESC;
        UPDATE @ SET @ = @ RETURNING @;
        INSERT INTO @ (@) SELECT @ FROM @ ALSO SIDE OUTPUT @ WHEN @ INTO @ SELECT @ ALSO SIDE OUTPUT b INTO @;
        DROP TABLE @
        """;
    assertEquals(5, Parser.parse(sql.replace("@", word)).size());
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ==> ",
      quoteCharacter = '`',
      textBlock =
          """
      SELECT FROM WHERE ==> 13 ==> syntax error at or near "WHERE"
      SELECT 1 + ==> 11 ==> syntax error at end of input
      SELEC 1 ==> 1 ==> syntax error at or near "SELEC"
      SELECT 1; SELECT '😀' 'b' ==> 22 ==> syntax error at or near "'b'"
      SELECT a < b < c ==> 14 ==> syntax error at or near "<"
      SELECT a, FROM t ==> 11 ==> syntax error at or near "FROM"
      SELECT * FROM a JOIN b ==> 23 ==> syntax error at end of input
      SELECT * FROM t ORDER BY a, ==> 28 ==> syntax error at end of input
      CREATE TABLE t (order int) ==> 17 ==> syntax error at or near "order"
      CREATE TABEL t (a int) ==> 8 ==> syntax error at or near "TABEL"
      SELECT 'abc ==> 8 ==> unterminated quoted string at or near "'abc"
      SELECT 1 /* x ==> 10 ==> unterminated /* comment at or near "/* x"
      SELECT 12ab ==> 8 ==> trailing junk after numeric literal at or near "12ab"
      CREATE INDEX i ON t (a) ==> 8 ==> CREATE INDEX is not supported
      CREATE SOURCE s FROM t ==> 8 ==> CREATE SOURCE is not supported
      CREATE TABLE t (a int REFERENCES u) ==> 23 ==> a foreign key is not supported
      ALTER TABLE t RENAME TO u ==> 15 ==> ALTER ... RENAME is not supported
      COPY t FROM '/a' ==> 13 ==> COPY cannot use a file or a program on the server
      """)
  void pointsAtMistakes(String sql, int position, String message) {
    SyntaxException error = assertThrows(SyntaxException.class, () -> Parser.parse(sql));
    assertEquals(message, error.getMessage());
    assertEquals(position, error.position());
  }

  @ParameterizedTest
  @ValueSource(strings = {"(", "NOT ", "- ", "f(", "(SELECT ", "CASE WHEN ", "1 FROM (SELECT "})
  void refusesDeepNesting(String opening) {
    SyntaxException error =
        assertThrows(SyntaxException.class, () -> Parser.parse("SELECT " + opening.repeat(50_000)));
    assertEquals(SyntaxException.Fault.STATEMENT_TOO_COMPLEX, error.fault());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SIDE OUTPUT late INTO l",
        "ELSE OUTPUT late INTO l",
        "ELSE SIDE OUTPUT late l",
        "ELSE SIDE OUTPUT odd INTO l WHEN a"
      })
  void showsTheFormOfAMistakenSideClause(String clause) {
    SyntaxException error =
        assertThrows(
            SyntaxException.class, () -> Parser.parse("INSERT INTO m SELECT * FROM s " + clause));
    assertTrue(error.hint().startsWith("Write {ELSE | ALSO} SIDE OUTPUT"));
  }

  @Test
  void keepsEachStatementsText() {
    assertEquals(
        List.of("SELECT ';'", "COMMIT"),
        Parser.parse(";; SELECT ';' -- a;\n; COMMIT ;").stream().map(ParsedCommand::sql).toList());
  }

  @Test
  void readsBothStylesOfCopyOptions() {
    Map<String, String> expected =
        Map.of("format", "csv", "header", "true", "null", "NA", "force_not_null", "a,b");
    for (String options :
        List.of(
            "(FORMAT csv, HEADER, NULL 'NA', FORCE_NOT_NULL (a, b))",
            "WITH CSV HEADER NULL AS 'NA' FORCE NOT NULL a, b")) {
      Control.CopyFrom copy =
          (Control.CopyFrom)
              Parser.parse("COPY  t FROM STDIN " + options + " ELSE SIDE OUTPUT malformed INTO bad")
                  .get(0)
                  .command();
      assertEquals(expected, copy.options());
      assertEquals("bad", copy.clauses().get(0).table().getSimple());
    }
  }

  private static String show(SqlNode node) {
    Syntax syntax = Nodes.syntax(node);
    if (syntax instanceof Term.Operator operator) {
      return show(operator.symbol(), operator.operands());
    }
    if (syntax instanceof Term.Logic logic) {
      return show(logic.connective().name(), logic.operands());
    }
    if (syntax instanceof Term.Call call) {
      return show(call.name(), call.arguments());
    }
    if (syntax instanceof Term.Cast cast) {
      return show(cast.type().name(), List.of(cast.operand()));
    }
    return syntax instanceof Term.Literal literal
        ? literal.text()
        : String.join(".", ((SqlIdentifier) node).names);
  }

  private static String show(String head, List<SqlNode> operands) {
    return operands.stream()
        .map(ParserTest::show)
        .collect(Collectors.joining(" ", "(" + head + " ", ")"));
  }
}
