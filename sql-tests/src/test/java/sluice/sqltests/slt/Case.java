package sluice.sqltests.slt;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** An {@code .slt} file. The format is described in {@code docs/testing.md}. */
record Case(Path file, List<Step> steps) {
  private static final Pattern MAKES_STREAM =
      Pattern.compile("(?i)CREATE\\s+STREAM|WATERMARK\\s+FOR|CREATE\\s+(QUERY|MATERIALIZED)");
  private static final Pattern HEAD =
      Pattern.compile(
          "statement ok|(statement|query|copy) error \\(\\w{5}\\).*|query \\w+( rowsort| nosort)?|columns|copy( \\S+)?|crash");

  static Case read(Path file) throws IOException {
    List<String> lines = Files.readAllLines(file);
    boolean splittable = !lines.contains("# nosplit file");
    List<Step> steps = new ArrayList<>();
    int start = 0;
    for (int end = 0; end <= lines.size(); end++) {
      if (end == lines.size() || lines.get(end).isEmpty()) {
        List<String> block = lines.subList(start, end);
        List<String> content = block.stream().filter(line -> !line.startsWith("#")).toList();
        if (!content.isEmpty()) {
          steps.add(
              step(
                  file,
                  start + block.indexOf(content.get(0)) + 1,
                  content,
                  splittable && !block.contains("# nosplit")));
        }
        start = end + 1;
      }
    }
    return new Case(file, steps);
  }

  /** Whether batches, state and restarts could change its outcome. */
  boolean isStreaming() {
    return steps.stream().anyMatch(step -> MAKES_STREAM.matcher(step.sql()).find());
  }

  boolean crashes() {
    return steps.stream().anyMatch(step -> step.kind().equals("crash"));
  }

  private static Step step(Path file, int line, List<String> content, boolean splittable) {
    String head = content.get(0).strip();
    if (!HEAD.matcher(head).matches()) {
      throw new IllegalArgumentException(
          file.getFileName() + ":" + line + ": not a record: " + head);
    }
    int cut = content.contains("----") ? content.indexOf("----") : content.size();
    return new Step(
        line,
        List.of(head.split(" ")),
        String.join("\n", content.subList(1, cut)),
        content.subList(Math.min(cut + 1, content.size()), content.size()),
        splittable);
  }
}
