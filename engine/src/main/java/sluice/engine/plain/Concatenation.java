package sluice.engine.plain;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;

/** The rows of several sources, one after another. */
final class Concatenation implements BatchSource {
  private final Deque<BatchSource> sources;

  Concatenation(List<BatchSource> sources) {
    this.sources = new ArrayDeque<>(sources);
  }

  @Override
  public @Nullable Batch next() {
    while (!sources.isEmpty()) {
      Batch batch = sources.element().next();
      if (batch != null) {
        return batch;
      }
      sources.remove().close();
    }
    return null;
  }

  @Override
  public void close() {
    sources.forEach(BatchSource::close);
    sources.clear();
  }
}
