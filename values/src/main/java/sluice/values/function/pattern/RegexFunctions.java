package sluice.values.function.pattern;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.Memo;
import sluice.values.function.SqlFunction;
import sluice.values.memory.Budget;
import sluice.values.type.Strings;

/** Regular expressions. */
public final class RegexFunctions {
  private static final String TEXTS = "(text|bpchar|name, text) -> bool";

  /** A pattern with its flags, which is what a compiled pattern is remembered by. */
  public record Source(String pattern, String flags) {}

  private RegexFunctions() {}

  @SqlFunction(value = "~" + TEXTS, doc = "Whether the text matches a pattern.")
  public static boolean matches(String text, String pattern, Memo<Source, Pattern> memo) {
    return like(text, pattern, "", memo);
  }

  @SqlFunction(value = "~*" + TEXTS, doc = "Whether the text matches a pattern, ignoring case.")
  public static boolean matchesInAnyCase(String text, String pattern, Memo<Source, Pattern> memo) {
    return like(text, pattern, "i", memo);
  }

  @SqlFunction(value = "!~" + TEXTS, doc = "Whether the text does not match a pattern.")
  public static boolean differs(String text, String pattern, Memo<Source, Pattern> memo) {
    return !matches(text, pattern, memo);
  }

  @SqlFunction(
      value = "!~*" + TEXTS,
      doc = "Whether the text does not match a pattern, ignoring case.")
  public static boolean differsInAnyCase(String text, String pattern, Memo<Source, Pattern> memo) {
    return !matchesInAnyCase(text, pattern, memo);
  }

  @SqlFunction(
      value = "regexp_like(text, text, text='') -> bool",
      doc = "Whether the text matches a pattern, with flags.")
  public static boolean like(
      String text, String pattern, String flags, Memo<Source, Pattern> memo) {
    return search(text, pattern, flags, 1, memo).find();
  }

  @SqlFunction(
      value = "substring(text, text) -> text",
      doc = "The first match, or its first parenthesised part.")
  public static @Nullable String substring(
      String text, String pattern, Memo<Source, Pattern> memo) {
    List<@Nullable String> groups = match(text, pattern, "", memo);
    return groups == null ? null : groups.get(0);
  }

  @SqlFunction(
      value = "substring(text, text, text) -> text",
      doc = "The marked part of a `SIMILAR TO` pattern, given its escape character.")
  public static @Nullable String substring(
      String text, String pattern, String escape, Memo<List<String>, SimilarPattern> memo) {
    return memo.get(
            List.of(pattern, escape),
            key -> new SimilarPattern(pattern, LikeFunctions.escapeCharacter(escape)))
        .marked(text);
  }

  @SqlFunction(
      value = "regexp_match(text, text, text='') -> text[]",
      doc = "The parenthesised parts of the first match.")
  public static @Nullable List<@Nullable String> match(
      String text, String pattern, String flags, Memo<Source, Pattern> memo) {
    Search search = search(text, pattern, flags, 1, memo);
    return search.find() ? search.groups() : null;
  }

  @SqlFunction(
      value = "regexp_matches(text, text, text='') -> setof text[]",
      doc = "The parenthesised parts of the first match, or with the flag `g` of every match.")
  public static Iterator<?> allMatches(
      String text, String pattern, String flags, Memo<Source, Pattern> memo) {
    Search search = search(text, pattern, flags.replace("g", ""), 1, memo);
    List<Object> rows = new ArrayList<>();
    while ((rows.isEmpty() || flags.contains("g")) && search.find()) {
      rows.add(search.groups());
      Budget.checkElements(rows.size() * 2L);
    }
    return rows.iterator();
  }

  @SqlFunction(
      value = "regexp_count(text, text, int4='1', text='') -> int4",
      doc = "The number of matches from a position on.")
  public static long count(
      String text, String pattern, long start, String flags, Memo<Source, Pattern> memo) {
    Search search = search(text, pattern, flags, start, memo);
    long count = 0;
    while (search.find()) {
      count++;
    }
    return count;
  }

  @SqlFunction(
      value = "regexp_substr(text, text, int4='1', int4='1', text='', int4='0') -> text",
      doc = "The nth match from a position on, or one of its parts.")
  public static @Nullable String nthMatch(
      String text,
      String pattern,
      long start,
      long nth,
      String flags,
      long group,
      Memo<Source, Pattern> memo) {
    MatchResult match = nth(text, pattern, flags, start, nth, group, memo);
    return match == null ? null : match.group((int) Math.min(group, match.groupCount()));
  }

  @SqlFunction(
      value = "regexp_instr(text, text, int4='1', int4='1', int4='0', text='', int4='0') -> int4",
      doc = "Where the nth match from a position on starts, or ends if the fifth argument is 1.")
  public static long nthPosition(
      String text,
      String pattern,
      long start,
      long nth,
      long end,
      String flags,
      long group,
      Memo<Source, Pattern> memo) {
    require(end == 0 || end == 1, "endoption", end);
    MatchResult match = nth(text, pattern, flags, start, nth, group, memo);
    if (match == null) {
      return 0;
    }
    int part = (int) Math.min(group, match.groupCount());
    return match.start(part) < 0
        ? 0
        : text.codePointCount(0, end == 0 ? match.start(part) : match.end(part)) + 1;
  }

  @SqlFunction(
      value = "regexp_replace(text, text, text, text='') -> text",
      doc = "Replaces the first match, or with the flag `g` every match; `\\1` is a part of it.")
  public static String replace(
      String text, String pattern, String replacement, String flags, Memo<Source, Pattern> memo) {
    return replace(text, pattern, replacement, 1, flags.contains("g") ? 0 : 1, flags, memo);
  }

  @SqlFunction(
      value = "regexp_replace(text, text, text, int4, int4='1', text='') -> text",
      doc = "Replaces the nth match from a position on, or every match if n is 0.")
  public static String replace(
      String text,
      String pattern,
      String replacement,
      long start,
      long nth,
      String flags,
      Memo<Source, Pattern> memo) {
    require(nth >= 0, "n", nth);
    Search search = search(text, pattern, flags.replace("g", ""), start, memo);
    StringBuilder out = new StringBuilder();
    int copied = 0;
    for (long count = 1; (nth == 0 || count <= nth) && search.find(); count++) {
      if (count >= nth) {
        expand(replacement, search.match(), out.append(text, copied, search.match().start()));
        copied = search.match().end();
      }
    }
    return out.append(text, copied, text.length()).toString();
  }

  @SqlFunction(
      value = "regexp_split_to_array(text, text, text='') -> text[]",
      doc = "Splits at each match.")
  public static List<String> split(
      String text, String pattern, String flags, Memo<Source, Pattern> memo) {
    Search search = search(text, pattern, flags, 1, memo);
    List<String> fields = new ArrayList<>();
    int start = 0;
    while (search.find()) {
      MatchResult match = search.match();
      if (match.start() < text.length() && match.end() > start) {
        fields.add(text.substring(start, match.start()));
        Budget.checkElements(fields.size());
        start = match.end();
      }
    }
    fields.add(text.substring(start));
    return fields;
  }

  @SqlFunction(
      value = "regexp_split_to_table(text, text, text='') -> setof text",
      doc = "Splits at each match, into rows.")
  public static Iterator<?> splitToRows(
      String text, String pattern, String flags, Memo<Source, Pattern> memo) {
    return split(text, pattern, flags, memo).iterator();
  }

  private static Search search(
      String text, String pattern, String flags, long start, Memo<Source, Pattern> memo) {
    require(start > 0, "start", start);
    if (flags.contains("g")) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "this function does not support the \"global\" option");
    }
    Pattern compiled =
        memo.get(
            new Source(pattern, flags),
            source -> RegexSyntax.compile(source.pattern(), source.flags()));
    return new Search(
        compiled,
        text,
        start > 1 && start - 1 > Strings.length(text)
            ? text.length() + 1
            : Strings.offset(text, start - 1));
  }

  private static @Nullable MatchResult nth(
      String text,
      String pattern,
      String flags,
      long start,
      long nth,
      long group,
      Memo<Source, Pattern> memo) {
    require(nth > 0, "n", nth);
    require(group >= 0, "subexpr", group);
    Search search = search(text, pattern, flags, start, memo);
    for (long count = 0; count < nth; count++) {
      if (!search.find()) {
        return null;
      }
    }
    return group <= Math.max(search.match().groupCount(), 1) ? search.match() : null;
  }

  private static void expand(String replacement, MatchResult match, StringBuilder out) {
    for (int at = 0; at < replacement.length(); at++) {
      char next = replacement.charAt(at);
      int group =
          next == '\\' && at + 1 < replacement.length()
              ? "&123456789".indexOf(replacement.charAt(at + 1))
              : -1;
      if (group < 0) {
        out.append(next);
      } else if (group <= match.groupCount()) {
        Strings.checkLength(out.append(Objects.toString(match.group(group), "")).length());
      }
      if (group >= 0 || replacement.startsWith("\\\\", at)) {
        at++;
      }
    }
    Strings.checkLength(out.length());
  }

  private static void require(boolean valid, String parameter, long value) {
    if (!valid) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "invalid value for parameter \"" + parameter + "\": " + value);
    }
  }
}
