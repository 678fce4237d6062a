package sluice.server.cli;

import java.io.PrintWriter;
import sluice.loader.Progress;

/** Shows how far a load has come, on one line of a terminal. */
final class ProgressBar implements Progress, AutoCloseable {
  private static final int WIDTH = 40;

  private final PrintWriter terminal;
  private String shown = "";

  ProgressBar(PrintWriter terminal) {
    this.terminal = terminal;
  }

  @Override
  public void update(Pass pass, long done, long total) {
    int percent = (int) Math.min(100, done * 100 / Math.max(total, 1));
    int filled = percent * WIDTH / 100;
    show(
        (pass == Pass.LOADING ? "Loading " : "Checking")
            + " ["
            + "#".repeat(filled)
            + " ".repeat(WIDTH - filled)
            + "] "
            + percent
            + "% ");
  }

  @Override
  public void close() {
    show(" ".repeat(shown.length()));
  }

  private void show(String line) {
    if (!line.equals(shown)) {
      shown = line;
      terminal.print(line + "\r");
      terminal.flush();
    }
  }
}
