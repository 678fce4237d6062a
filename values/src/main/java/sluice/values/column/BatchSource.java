package sluice.values.column;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Batches that are pulled one at a time. Closing frees what it holds, and may come before the end.
 */
public interface BatchSource extends AutoCloseable {
  /** The next rows, or null at the end. A batch may be empty. */
  @Nullable Batch next();

  @Override
  default void close() {}

  static BatchSource of(List<Batch> batches) {
    Iterator<Batch> rest = batches.iterator();
    return () -> rest.hasNext() ? rest.next() : null;
  }
}
