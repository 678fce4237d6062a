package sluice.flink.host;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.apache.flink.util.FileUtils;
import sluice.engine.plugin.FunctionCalls;
import sluice.engine.plugin.Plugins;
import sluice.flink.plan.JobPlan;
import sluice.job.JobSpec;
import sluice.values.plan.JavaFunction;

/** What one task needs to run any part of a query: its plan, and the functions that it calls. */
public final class Hosting implements AutoCloseable {
  private final JobPlan job;
  private final Path folder;
  private final Plugins plugins;
  private final FunctionCalls functions;

  /** Unpacks the users' jars from the job's. */
  public Hosting(byte[] spec) throws IOException {
    job = JobPlan.read(spec);
    folder = Files.createTempDirectory("sluice-functions");
    Path jars = folder.resolve("jars");
    for (JavaFunction function : JavaFunction.calledBy(job.spec())) {
      Path jar = jars.resolve(function.jar()).normalize();
      Files.createDirectories(jar.getParent());
      try (InputStream packed =
          Hosting.class.getResourceAsStream("/" + JobSpec.resource(function))) {
        Files.copy(requireNonNull(packed), jar, StandardCopyOption.REPLACE_EXISTING);
      }
    }
    plugins = new Plugins(jars, folder.resolve("loaded"));
    functions = new FunctionCalls(plugins);
  }

  public JobPlan job() {
    return job;
  }

  public FunctionCalls functions() {
    return functions;
  }

  @Override
  public void close() throws IOException {
    try (plugins) {
      functions.close();
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }
}
