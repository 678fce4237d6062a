package sluice.database.cluster;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import sluice.engine.plugin.Plugins;
import sluice.job.JobSpec;
import sluice.values.plan.JavaFunction;
import sluice.values.stored.RecordJson;

/**
 * A copy of the job's program that also holds one query and the jars of its functions. Passwords so
 * stay out of the program's arguments, which Flink logs.
 */
final class JobJar implements AutoCloseable {
  private final Path folder;

  JobJar() throws IOException {
    folder = Files.createTempDirectory("sluice-job");
  }

  Path pack(Path program, JobSpec spec, Plugins plugins) throws IOException {
    Path jar = Files.copy(program, folder.resolve("job.jar"));
    try (FileSystem inside = FileSystems.newFileSystem(jar)) {
      Path json = inside.getPath(JobSpec.RESOURCE);
      Files.createDirectories(json.getParent());
      Files.write(json, RecordJson.write(spec));
      for (JavaFunction function : JavaFunction.calledBy(spec)) {
        Files.copy(plugins.resolve(function), inside.getPath(JobSpec.resource(function)));
      }
    }
    return jar;
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
    Files.delete(folder);
  }
}
