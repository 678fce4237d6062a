package sluice.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Unpacks the archive outside the checkout, and runs it as a user does. */
@Tag("slow")
class ArchiveTest {
  private static final String NAME = "sluice-" + System.getProperty("version");
  private static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));
  private static final Pattern JAVA_VERSION = Pattern.compile("JAVA_VERSION=\"(\\d+)");
  private static final int OLDEST_JAVA = 17;

  @TempDir private static Path folder;
  private static Path home;

  @BeforeAll
  static void unpack() throws Exception {
    Path place = Files.createDirectory(folder.resolve("with a space"));
    output(new ProcessBuilder("tar", "xzf", "target/" + NAME + ".tar.gz", "-C", place.toString()));
    home = place.resolve(NAME);
  }

  /** This Java, and any that is installed beside it. */
  @TestFactory
  Stream<DynamicTest> theDemoRunsWithoutWarnings() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("link"), home.resolve("bin/sluice"));
    Set<Path> javas = new TreeSet<>(Set.of(JAVA_HOME.toRealPath()));
    try (Stream<Path> beside = Files.list(JAVA_HOME.getParent())) {
      for (Path other : beside.toList()) {
        Path release = other.resolve("release");
        Matcher version =
            JAVA_VERSION.matcher(Files.isRegularFile(release) ? Files.readString(release) : "");
        if (version.find() && Integer.parseInt(version.group(1)) >= OLDEST_JAVA) {
          javas.add(other.toRealPath());
        }
      }
    }
    return javas.stream()
        .map(
            java ->
                DynamicTest.dynamicTest(
                    java.getFileName().toString(),
                    () -> {
                      ProcessBuilder demo =
                          new ProcessBuilder(link.toString(), "demo").directory(folder.toFile());
                      demo.environment()
                          .keySet()
                          .removeIf(name -> name.matches("SLUICE_.*|.*JAVA.*"));
                      demo.environment().put("JAVA_HOME", java.toString());
                      String shown = output(demo).replaceAll(" +", " ");
                      assertTrue(shown.contains(" main_query | late | late_orders | 1"), shown);
                    }));
  }

  @Test
  void theClientsJarsComeWithSourcesAndJavadoc() throws IOException {
    for (Map.Entry<String, String> client :
        Map.of("api", "sluice/api/OutputTag", "jdbc", "sluice/jdbc/Appender").entrySet()) {
      for (Map.Entry<String, String> kind :
          Map.of("", ".class", "-sources", ".java", "-javadoc", ".html").entrySet()) {
        String jar =
            NAME.replace("sluice", "clients/sluice-" + client.getKey()) + kind.getKey() + ".jar";
        try (ZipFile entries = new ZipFile(home.resolve(jar).toFile())) {
          assertTrue(entries.getEntry(client.getValue() + kind.getValue()) != null, jar);
        }
      }
    }
  }

  @Test
  void theFlinkJobIsThereButOffTheServersClassPath() throws IOException {
    try (ZipFile job = new ZipFile(home.resolve("flink/sluice-flink-job.jar").toFile());
        Stream<Path> libraries = Files.list(home.resolve("lib"))) {
      assertTrue(job.getEntry("sluice/flink/QueryJob.class") != null);
      assertEquals(
          List.of(),
          libraries.filter(jar -> jar.getFileName().toString().contains("flink")).toList());
    }
  }

  /** Runs a command that must succeed, and write nothing to standard error. */
  private static String output(ProcessBuilder command) throws Exception {
    Path errors = folder.resolve("errors");
    Process process = command.redirectError(errors.toFile()).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    int status = process.waitFor();
    assertEquals("", Files.readString(errors));
    assertEquals(0, status, output);
    return output;
  }
}
