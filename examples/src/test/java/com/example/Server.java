package com.example;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What {@code ./sluice serve --plugins target} starts, in a process that a test can kill. */
final class Server {
  private static final Pattern SERVING = Pattern.compile("Serving .*:(\\d+)/sluice");

  private final Process process;
  private final String port;

  Server(Path folder) throws IOException {
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                "sluice.server.cli.Main",
                "serve",
                "--data",
                folder.resolve("data").toString(),
                "--plugins",
                "target",
                "--port",
                "0")
            .redirectErrorStream(true)
            .start();
    port =
        process
            .inputReader()
            .lines()
            .peek(System.out::println)
            .map(SERVING::matcher)
            .filter(Matcher::find)
            .findFirst()
            .orElseThrow(() -> new IOException("the server did not start"))
            .group(1);
  }

  Connection connect() throws SQLException {
    return DriverManager.getConnection("jdbc:sluice://127.0.0.1:" + port + "/sluice");
  }

  /** {@code kill -9}. */
  void kill() {
    process.destroyForcibly().onExit().join();
  }
}
