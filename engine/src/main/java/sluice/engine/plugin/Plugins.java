package sluice.engine.plugin;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;

/** The plugin folder, and the functions that have been loaded from it. */
public final class Plugins implements AutoCloseable {
  private static final Duration CLOSING_TIME = Duration.ofSeconds(2);

  private final Path folder;
  private final Path copies;
  private final Map<Version, JarLoader> loaders = new HashMap<>();
  private final Map<Long, LoadedFunction> loaded = new ConcurrentHashMap<>();

  private record Version(Path jar, long size, FileTime changed) {}

  /**
   * Classes are loaded from a copy of each jar, so that overwriting the jar does not break the
   * queries that run it.
   */
  public Plugins(Path folder, Path copies) {
    this.folder = folder.toAbsolutePath().normalize();
    this.copies = copies;
    removeCopies();
  }

  /** Makes the usual plugin folder, so that users find it. */
  public static Path createFolder(Path folder) {
    try {
      return Files.createDirectories(folder);
    } catch (IOException cause) {
      throw new SqlException(SqlState.IO_ERROR, "cannot make the plugin folder: " + cause);
    }
  }

  /** The function as it was first loaded. This may run its constructor. */
  public LoadedFunction load(JavaFunction function) {
    LoadedFunction known = loaded.get(function.id());
    return known != null ? known : reload(function);
  }

  /** The function as its jar has it now. */
  public LoadedFunction reload(JavaFunction function) {
    ClassLoader loader = loader(function);
    LoadedFunction known = loaded.get(function.id());
    if (known != null && known.loader() == loader) {
      return known;
    }
    LoadedFunction fresh = new LoadedFunction(function, loader);
    close(Stream.ofNullable(loaded.put(function.id(), fresh)).toList());
    return fresh;
  }

  public void unload(JavaFunction function) {
    close(Stream.ofNullable(loaded.remove(function.id())).toList());
  }

  @Override
  public synchronized void close() {
    close(List.copyOf(loaded.values()));
    try {
      for (JarLoader loader : loaders.values()) {
        loader.close();
      }
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
    removeCopies();
  }

  /** A function's own {@code close} may never return, so it gets a thread and a little time. */
  private static void close(List<LoadedFunction> functions) {
    if (functions.isEmpty()) {
      return;
    }
    Thread closer =
        new Thread(() -> functions.forEach(LoadedFunction::close), "sluice-function-close");
    closer.setDaemon(true);
    closer.start();
    try {
      closer.join(CLOSING_TIME.toMillis());
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized ClassLoader loader(JavaFunction function) {
    try {
      Path jar = resolve(function);
      Version version = new Version(jar, Files.size(jar), Files.getLastModifiedTime(jar));
      JarLoader loader = loaders.get(version);
      if (loader == null) {
        Path copy =
            Files.copy(
                jar,
                Files.createDirectories(copies).resolve(loaders.size() + ".jar"),
                StandardCopyOption.REPLACE_EXISTING);
        // A class loader passes over a file that is no jar in silence.
        new ZipFile(copy.toFile()).close();
        loader = new JarLoader(function.jar(), copy.toUri().toURL());
        loaders.put(version, loader);
      }
      return loader;
    } catch (IOException cause) {
      throw new SqlException(
          SqlState.UNDEFINED_FILE,
          "jar \"%s\" of %s cannot be read: %s"
              .formatted(function.jar(), function.describe(), cause.getMessage()));
    }
  }

  /**
   * Finds a function's jar. A path is judged before the disk is asked, so an error tells nothing of
   * files outside the folder.
   */
  public Path resolve(JavaFunction function) throws IOException {
    Path jar;
    try {
      jar = folder.resolve(function.jar()).normalize();
    } catch (InvalidPathException malformed) {
      throw outside(function);
    }
    if (!jar.startsWith(folder) || Path.of(function.jar()).isAbsolute()) {
      throw outside(function);
    }
    if (!Files.isRegularFile(jar)) {
      throw new SqlException(
              SqlState.UNDEFINED_FILE,
              "jar \"%s\" of %s is not in the plugin folder %s"
                  .formatted(function.jar(), function.describe(), folder))
          .withHint("Copy it there, or start the server with --plugins.");
    }
    if (!jar.toRealPath().startsWith(folder.toRealPath())) {
      throw outside(function);
    }
    return jar.toRealPath();
  }

  private SqlException outside(JavaFunction function) {
    return new SqlException(
            SqlState.INSUFFICIENT_PRIVILEGE,
            "the path \"" + function.jar() + "\" leaves the plugin folder")
        .withHint("Copy the jar into " + folder + ", and give its name.");
  }

  private void removeCopies() {
    if (Files.isDirectory(copies)) {
      try (Stream<Path> files = Files.list(copies)) {
        for (Path file : files.toList()) {
          Files.delete(file);
        }
      } catch (IOException cause) {
        throw new SqlException(SqlState.IO_ERROR, "cannot clear " + copies + ": " + cause);
      }
    }
  }
}
