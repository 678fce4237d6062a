package sluice.sqltests.slt;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An {@code INSERT ... VALUES} of several rows, as one statement for each. */
record MultiRowInsert(String target, List<String> singles) {
  private static final Pattern START =
      Pattern.compile("(?is)\\s*INSERT\\s+INTO\\s+([\\w.\"]+)\\s*(?:\\([^()]*\\))?\\s*VALUES");
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?s)\\b[eE]'(?:[^'\\\\]++|\\\\.|'')*+'|'[^']*'|\"[^\"]*\"|(\\$\\w*\\$).*?\\1|--[^\\n]*|\\S");

  /** Null if the text is anything else, or has more after its rows. */
  static @Nullable MultiRowInsert of(String sql) {
    Matcher start = START.matcher(sql);
    if (!start.lookingAt()) {
      return null;
    }
    List<String> singles = new ArrayList<>();
    int depth = 0;
    int rowStart = 0;
    Matcher token = TOKEN.matcher(sql).region(start.end(), sql.length());
    while (token.find()) {
      String text = token.group();
      if (text.equals("(")) {
        rowStart = depth++ == 0 ? token.start() : rowStart;
      } else if (text.equals(")")) {
        if (--depth == 0) {
          singles.add(start.group() + " " + sql.substring(rowStart, token.end()));
        }
      } else if (depth == 0 && !text.equals(",") && !text.equals(";") && !text.startsWith("--")) {
        return null;
      }
    }
    return singles.size() > 1
        ? new MultiRowInsert(start.group(1).replace("\"", ""), singles)
        : null;
  }
}
