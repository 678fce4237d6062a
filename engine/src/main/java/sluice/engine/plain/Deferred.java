package sluice.engine.plain;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;

/** A source that is opened when its first batch is asked for, and closed after its last. */
final class Deferred implements BatchSource {
  private final Supplier<BatchSource> opener;
  private @Nullable BatchSource source;
  private boolean closed;

  Deferred(Supplier<BatchSource> opener) {
    this.opener = opener;
  }

  @Override
  public @Nullable Batch next() {
    if (closed) {
      return null;
    }
    if (source == null) {
      source = opener.get();
    }
    Batch batch = source.next();
    if (batch == null) {
      close();
    }
    return batch;
  }

  @Override
  public void close() {
    closed = true;
    if (source != null) {
      source.close();
      source = null;
    }
  }
}
