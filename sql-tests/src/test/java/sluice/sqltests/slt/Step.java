package sluice.sqltests.slt;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One record of a case.
 *
 * @param head its first line, in words
 * @param body the lines under {@code ----}
 * @param splittable whether an {@code INSERT} in it may be run row by row
 */
record Step(int line, List<String> head, String sql, List<String> body, boolean splittable) {
  private static final Pattern FAILURE = Pattern.compile("\\w+ error \\((\\w+)\\) ?(.*)");

  /** The error that a step expects. */
  record Failure(String code, Pattern text) {}

  String kind() {
    return head.get(0);
  }

  @Nullable Failure failure() {
    Matcher parts = FAILURE.matcher(String.join(" ", head));
    return parts.matches()
        ? new Failure(parts.group(1), Pattern.compile(parts.group(2), Pattern.CASE_INSENSITIVE))
        : null;
  }
}
