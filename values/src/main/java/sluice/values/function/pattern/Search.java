package sluice.values.function.pattern;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The matches of a regular expression in one text. A search that backtracks without end is stopped
 * by counting its steps, not by the clock, so that the same row always fails.
 */
final class Search {
  private static final long MOST_STEPS = 100_000_000;

  private final Matcher matcher;
  private final CountedText counted;
  private final String text;
  private int from;

  Search(Pattern pattern, String text, int from) {
    this(pattern, new CountedText(text), from);
  }

  private Search(Pattern pattern, CountedText counted, int from) {
    this.matcher = pattern.matcher(counted);
    this.counted = counted;
    this.text = counted.text;
    this.from = from;
  }

  /** A search of the same text for another pattern, which shares this one's limit of steps. */
  Search with(Pattern other) {
    return new Search(other, counted, 0);
  }

  /** Whether the pattern matches exactly a part of the text. */
  boolean spans(int start, int end) {
    try {
      return matcher.region(start, end).useTransparentBounds(true).matches();
    } catch (StackOverflowError tooDeep) {
      throw tooComplex();
    }
  }

  /** Moves to the next match, if there is one. */
  boolean find() {
    try {
      if (from > text.length() || !matcher.find(from)) {
        return false;
      }
    } catch (StackOverflowError tooDeep) {
      throw tooComplex();
    }
    from = matcher.end();
    if (matcher.start() == from) {
      from += from < text.length() ? Character.charCount(text.codePointAt(from)) : 1;
    }
    return true;
  }

  MatchResult match() {
    return matcher;
  }

  /** The parenthesised parts of the match, or the whole of it if there are none. */
  List<@Nullable String> groups() {
    List<@Nullable String> groups = new ArrayList<>();
    for (int group = Math.min(matcher.groupCount(), 1); group <= matcher.groupCount(); group++) {
      groups.add(matcher.group(group));
    }
    return groups;
  }

  private static SqlException tooComplex() {
    return new SqlException(
            SqlState.INVALID_REGULAR_EXPRESSION, "regular expression is too complex for this text")
        .withHint("Avoid repeating a group that itself holds a repetition or alternatives.");
  }

  private static final class CountedText implements CharSequence {
    private final String text;
    private long stepsLeft;

    CountedText(String text) {
      this.text = text;
      stepsLeft = MOST_STEPS + 100L * text.length();
    }

    @Override
    public char charAt(int index) {
      if (--stepsLeft < 0) {
        throw tooComplex();
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.substring(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
