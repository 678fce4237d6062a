package sluice.sqltests.slt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;
import sluice.sqltests.harness.Sql;

/** Compares what a step gave with what it expects. Each method returns what is wrong, or null. */
final class Expectations {
  private static final int HASH_ABOVE = 30;

  private Expectations() {}

  static @Nullable String checkAnswer(Step step, Sql.Answer answer) {
    if (step.failure() != null) {
      return "succeeded, but expected error " + step.failure().code();
    }
    if (!step.kind().equals("query") && !step.kind().equals("columns")) {
      return null;
    }
    List<String> expected = step.body().stream().map(Expectations::squeeze).toList();
    List<String> actual =
        step.kind().equals("columns")
            ? List.of(String.join(" ", answer.columns()))
            : render(answer, step.head().contains("rowsort"));
    return expected.equals(actual) ? null : "expected " + expected + "\n  got      " + actual;
  }

  static @Nullable String checkError(Step step, SQLException error) {
    Step.Failure expected = step.failure();
    String text = error.getMessage();
    if (error instanceof PSQLException fromDriver && fromDriver.getServerErrorMessage() != null) {
      ServerErrorMessage parts = fromDriver.getServerErrorMessage();
      text =
          Stream.of(parts.getMessage(), parts.getDetail(), parts.getHint(), parts.getWhere())
              .filter(Objects::nonNull)
              .collect(Collectors.joining(" "));
    }
    boolean matches =
        expected != null
            && expected.code().equals(error.getSQLState())
            && expected.text().matcher(text).find();
    return matches ? null : "got (" + error.getSQLState() + ") " + text;
  }

  private static List<String> render(Sql.Answer answer, boolean sorted) {
    Stream<String> rendered =
        answer.rows().stream()
            .map(
                row ->
                    squeeze(
                        row.stream()
                            .map(
                                value ->
                                    value == null ? "NULL" : value.isEmpty() ? "(empty)" : value)
                            .collect(Collectors.joining(" "))));
    List<String> lines = (sorted ? rendered.sorted() : rendered).toList();
    return lines.size() > HASH_ABOVE
        ? List.of(lines.size() + " rows hashing to " + hash(lines))
        : lines;
  }

  private static String hash(List<String> lines) {
    try {
      return HexFormat.of()
          .formatHex(
              MessageDigest.getInstance("MD5")
                  .digest((String.join("\n", lines) + "\n").getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException missing) {
      throw new IllegalStateException(missing);
    }
  }

  private static String squeeze(String line) {
    return line.strip().replaceAll("\\s+", " ");
  }
}
