package sluice.peer;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.flink.configuration.Configuration;

/** The settings of a Flink cluster inside this JVM. */
public final class Cluster {
  private Cluster() {}

  /**
   * Settings for exactly-once checkpoints into the work folder.
   *
   * @param state {@code hashmap} or {@code rocksdb}
   */
  public static Configuration settings(
      String state, int parallelism, Duration checkpoints, Path work) {
    return Configuration.fromMap(
        Map.of(
            "parallelism.default", Integer.toString(parallelism),
            "pipeline.object-reuse", "true",
            "state.backend.type", state,
            "execution.checkpointing.interval", checkpoints.toMillis() + " ms",
            "execution.checkpointing.dir", work.resolve("checkpoints").toUri().toString(),
            "execution.checkpointing.incremental", "true",
            "taskmanager.memory.managed.size", "2g",
            "restart-strategy.type", "none",
            "rest.bind-address", "127.0.0.1",
            "jobmanager.bind-host", "127.0.0.1"));
  }
}
