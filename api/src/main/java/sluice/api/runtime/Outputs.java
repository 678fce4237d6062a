package sluice.api.runtime;

import org.jspecify.annotations.Nullable;
import sluice.api.Collector;
import sluice.api.OutputTag;

/** Takes what a function emits, and holds it until the call has ended. */
public interface Outputs extends Collector<Object> {
  void output(OutputTag<?> tag, @Nullable Object value);

  /** The call has returned. */
  void keep();

  /** The call has thrown. */
  void undo();
}
