package sluice.sqltests.simulation;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sluice.values.Lists;

/**
 * A file of {@code src/test/resources/isolation}: some sessions' steps, and below {@code ----} what
 * each order of them must give.
 */
record IsolationSpec(
    String head, String setup, List<List<Step>> sessions, String check, String expected) {
  private static final String RULE = "----\n";
  private static final Pattern COMMENT = Pattern.compile("(?m)^#.*$");
  private static final Pattern ITEM =
      Pattern.compile(
          "\\s*(?:session|(?:(?<block>setup|check)|step (?<name>\\w+))\\s*\\{(?<sql>[^}]*)})");

  record Step(int session, String name, String sql) {}

  static IsolationSpec parse(String text) {
    int rule = text.indexOf(RULE) + RULE.length();
    String body = COMMENT.matcher(text.substring(0, rule - RULE.length())).replaceAll("").strip();
    Map<String, String> blocks = new HashMap<>();
    List<List<Step>> sessions = new ArrayList<>();
    for (Matcher item = ITEM.matcher(body);
        item.regionStart() < body.length();
        item.region(item.end(), body.length())) {
      assertTrue(item.lookingAt(), () -> "Cannot read: " + body.substring(item.regionStart()));
      if (item.group("block") != null) {
        blocks.put(item.group("block"), item.group("sql"));
      } else if (item.group("name") != null) {
        sessions
            .get(sessions.size() - 1)
            .add(new Step(sessions.size() - 1, item.group("name"), item.group("sql")));
      } else {
        sessions.add(new ArrayList<>());
      }
    }
    return new IsolationSpec(
        text.substring(0, rule),
        requireNonNull(blocks.get("setup")),
        sessions,
        requireNonNull(blocks.get("check")),
        text.substring(rule));
  }

  /** Every order of the steps that keeps each session's own. */
  List<List<Step>> permutations() {
    List<List<Step>> found = new ArrayList<>();
    extend(List.of(), found);
    return found;
  }

  private void extend(List<Step> start, List<List<Step>> found) {
    List<Step> next =
        sessions.stream()
            .flatMap(steps -> steps.stream().filter(step -> !start.contains(step)).limit(1))
            .toList();
    if (next.isEmpty()) {
      found.add(start);
    }
    next.forEach(step -> extend(Lists.concat(start, List.of(step)), found));
  }
}
