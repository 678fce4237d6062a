package sluice.benchmarks.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The count of some lines and the sum of their hashes, which does not depend on their order. */
public record Digest(long rows, long hash) {
  public static final Digest EMPTY = new Digest(0, 0);

  public static Digest ofLine(String line) {
    long hash = 1;
    for (int at = 0; at < line.length(); at++) {
      // The shift keeps the hash from being linear, or rows could swap fields unnoticed.
      hash = (hash + line.charAt(at)) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 32;
    }
    return new Digest(1, hash);
  }

  /** The lines of a file, or of every file in a folder. */
  public static Digest ofFiles(Path path) throws IOException {
    Digest digest = EMPTY;
    try (Stream<Path> paths = Files.exists(path) ? Files.walk(path) : Stream.empty()) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        try (Stream<String> lines = Files.lines(file)) {
          digest = lines.map(Digest::ofLine).reduce(digest, Digest::plus);
        }
      }
    }
    return digest;
  }

  public Digest plus(Digest other) {
    return new Digest(rows + other.rows, hash + other.hash);
  }

  public Digest minus(Digest other) {
    return new Digest(rows - other.rows, hash - other.hash);
  }

  @Override
  public String toString() {
    return rows + " rows #" + Long.toHexString(hash);
  }
}
