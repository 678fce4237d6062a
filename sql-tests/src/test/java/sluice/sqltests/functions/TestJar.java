package sluice.sqltests.functions;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import sluice.sqltests.harness.Checkout;

/**
 * The jar of the functions in the package {@code fixtures}. A server loads them from it, and not
 * from the class path.
 */
public final class TestJar {
  public static final String NAME = "test.jar";

  /** A plugin folder that holds it. */
  public static final Path FOLDER = writeTo(Path.of("target", "test-plugins"));

  private static final String PACKAGE = "sluice/sqltests/functions/fixtures";

  private TestJar() {}

  /** The statement that declares one of its classes. */
  public static String create(String function, Class<?> type) {
    return "CREATE FUNCTION %s AS '%s' LANGUAGE java USING JAR '%s'"
        .formatted(function, type.getName(), NAME);
  }

  static Path writeTo(Path folder) {
    try (JarOutputStream jar =
            new JarOutputStream(
                Files.newOutputStream(Files.createDirectories(folder).resolve(NAME)));
        Stream<Path> classes =
            Files.list(Checkout.ROOT.resolve("sql-tests/target/test-classes").resolve(PACKAGE))) {
      for (Path file : classes.toList()) {
        jar.putNextEntry(new JarEntry(PACKAGE + "/" + file.getFileName()));
        Files.copy(file, jar);
      }
      return folder;
    } catch (IOException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
