package sluice.sqltests.harness;

import java.nio.file.Files;
import java.nio.file.Path;

/** The checkout that the tests run in, whichever module's folder they start from. */
public final class Checkout {
  public static final Path ROOT = root();

  private Checkout() {}

  private static Path root() {
    for (Path at = Path.of("").toAbsolutePath(); at != null; at = at.getParent()) {
      if (Files.isDirectory(at.resolve(".mvn"))) {
        return at;
      }
    }
    throw new IllegalStateException("the tests must run inside a checkout of Sluice");
  }
}
