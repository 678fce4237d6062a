package sluice.parser;

/**
 * A token that knows its place in the text. Its image is its meaning: a folded name, or a string
 * without quotes and escapes. The whole text is one line, so a column is a position as Postgres
 * counts it.
 */
final class Lexeme extends Token {
  final String source;
  final int start;
  final int end;

  Lexeme(int kind, String image, String source, int start, int end, int position) {
    this.kind = kind;
    this.image = image;
    this.source = source;
    this.start = start;
    this.end = end;
    beginLine = 1;
    endLine = 1;
    beginColumn = position;
    endColumn = position;
  }

  /** The token as it was written. */
  String text() {
    return source.substring(start, end);
  }
}
