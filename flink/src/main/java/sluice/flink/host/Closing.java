package sluice.flink.host;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Flink ends the whole TaskManager if closing a failed task throws, so nothing of a job may. */
public final class Closing {
  private static final Logger LOG = LoggerFactory.getLogger(Closing.class);

  private Closing() {}

  public static void quietly(@Nullable AutoCloseable resource) {
    try {
      if (resource != null) {
        resource.close();
      }
    } catch (Exception | LinkageError failure) {
      LOG.warn("a task failed as it was closed", failure);
    }
  }
}
