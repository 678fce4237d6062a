package sluice.engine.plain;

import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The memory that one query holds. */
final class Memory {
  /** Held rows lie in single arrays, which must be able to double. */
  private static final long MOST_PER_SHARE = 1L << 30;

  private final MemoryPool pool;
  private long used;

  Memory(MemoryPool pool) {
    this.pool = pool;
  }

  long limit() {
    return pool.limit();
  }

  long free() {
    return pool.free(used);
  }

  /** Gives back what is still held when the query ends. */
  void close() {
    pool.resize(used, 0);
    used = 0;
  }

  /** An empty share for something that messages call by this name, such as "a sort". */
  Share share(String holder) {
    return new Share(holder);
  }

  /** What one operator holds. */
  final class Share {
    private final String holder;
    private long bytes;

    private Share(String holder) {
      this.holder = holder;
    }

    long bytes() {
      return bytes;
    }

    void add(long more) {
      resize(bytes + more);
    }

    void resize(long wanted) {
      if (wanted > MOST_PER_SHARE || !pool.resize(used, used + wanted - bytes)) {
        throw new SqlException(SqlState.OUT_OF_MEMORY, "out of memory for " + holder)
            .withDetail(
                "Running queries share " + limit() / 1024 + " kB; one operator may hold 1 GB.")
            .withHint("Read fewer rows or columns, add a LIMIT, or give the server more memory.");
      }
      used += wanted - bytes;
      bytes = wanted;
    }

    void release() {
      resize(0);
    }
  }
}
