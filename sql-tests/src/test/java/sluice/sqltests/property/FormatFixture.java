package sluice.sqltests.property;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sluice.sqltests.harness.Sql;

/**
 * A data folder with running queries, as one archive. Beside the folder lies a script: the
 * statements with which to carry on, each on one line, and under each the answer that it must get.
 */
final class FormatFixture {
  static final Path FOLDER = Path.of("src/test/formats");

  private static final String DATA = "data";
  private static final String SCRIPT = "carry-on.txt";

  /** A statement and its answer. */
  record Exchange(String sql, String answer) {
    static Exchange of(Connection sluice, String sql) throws SQLException {
      List<String> rows =
          Sql.run(sluice, sql).rows().stream().map(row -> String.join(" ", row)).sorted().toList();
      return new Exchange(sql, String.join("; ", rows));
    }
  }

  private FormatFixture() {}

  static void write(Path archive, Path data, List<Exchange> script) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(archive, Map.of("create", "true"))) {
      copy(data, zip.getPath(DATA));
      Files.write(
          zip.getPath(SCRIPT),
          script.stream().flatMap(exchange -> Stream.of(exchange.sql, exchange.answer)).toList());
    }
  }

  /** Unpacks the data folder, and returns the script. */
  static List<Exchange> unpack(Path archive, Path data) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(archive)) {
      copy(zip.getPath(DATA), data);
      List<String> lines = Files.readAllLines(zip.getPath(SCRIPT));
      return IntStream.range(0, lines.size() / 2)
          .mapToObj(i -> new Exchange(lines.get(2 * i), lines.get(2 * i + 1)))
          .toList();
    }
  }

  /** Leaves out RocksDB's diagnostics, which name the folder that they were written in. */
  static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> paths = Files.walk(from)) {
      for (Path path : paths.toList()) {
        Path target = to.resolve(from.relativize(path).toString());
        if (Files.isDirectory(path)) {
          Files.createDirectories(target);
        } else if (!path.getFileName().toString().startsWith("LOG")) {
          Files.copy(path, target);
        }
      }
    }
  }
}
