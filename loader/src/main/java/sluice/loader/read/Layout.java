package sluice.loader.read;

import java.util.List;

/** How the records lie in a file. */
public sealed interface Layout {
  /** The lines before the header, or before the data if there is none. */
  long skip();

  String description();

  /**
   * Separated values.
   *
   * @param header the cells of the header, or none
   * @param fields a name for each field
   * @param width how many fields a record has, if not as many as there are names
   * @param least how many fields a record has without the delimiters that trail the others
   * @param quotesAll whether the header has every field in quotes
   * @param unitsLine the line of a row of units below the header, or 0
   */
  record Delimited(
      char delimiter,
      long skip,
      List<String> header,
      List<String> fields,
      int width,
      int least,
      boolean quotesAll,
      long unitsLine)
      implements Layout {
    @Override
    public String description() {
      String separated =
          fields.size() == 1 ? "one field a line" : "fields separated by " + name(delimiter);
      return separated + (header.isEmpty() ? ", no header" : ", header on line " + (skip + 1));
    }

    static String name(char delimiter) {
      return delimiter == '\t' ? "tabs" : "\"" + delimiter + "\"";
    }
  }

  /** JSON objects. */
  record Json(Framing framing, long skip) implements Layout {
    @Override
    public String description() {
      return switch (framing) {
        case LINES -> "JSON Lines";
        case ARRAY -> "a JSON array";
        case SEQUENCE -> "JSON objects that span lines";
      };
    }
  }

  /** What tells one JSON object from the next. */
  enum Framing {
    LINES,
    ARRAY,
    SEQUENCE
  }
}
