package sluice.api;

import org.jspecify.annotations.Nullable;

/**
 * The life of a process function. Each query has an instance of its own, which one thread at a time
 * calls. Its fields do not survive a restart, and its state does.
 */
public abstract class AbstractRichFunction {
  private @Nullable RuntimeContext runtimeContext;

  /** Comes before the first row, whenever the query starts or resumes. */
  public void open(OpenContext openContext) throws Exception {}

  /** Comes when the query is paused or dropped, or the server stops. */
  public void close() throws Exception {}

  public RuntimeContext getRuntimeContext() {
    if (runtimeContext == null) {
      throw new IllegalStateException("there is no runtime context before open()");
    }
    return runtimeContext;
  }

  public void setRuntimeContext(RuntimeContext context) {
    runtimeContext = context;
  }
}
