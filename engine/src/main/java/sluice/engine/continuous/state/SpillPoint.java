package sluice.engine.continuous.state;

/**
 * Empties an operator's own cache in the middle of a batch. Only the operator knows when it holds
 * no reference into that cache, so it must ask.
 */
public final class SpillPoint {
  private final Cache cache;
  private final long mostGrowth;
  private long limit;

  SpillPoint(Cache cache, long mostGrowth) {
    this.cache = cache;
    this.mostGrowth = mostGrowth;
  }

  void startBatch() {
    limit = cache.bytes() + mostGrowth;
  }

  /** Whether the cache has grown too much in this batch. */
  public boolean isDue() {
    return cache.bytes() > limit;
  }

  /** Saves the cache into the operator's state, and frees it. */
  public void spill() {
    cache.save();
    cache.evict();
    startBatch();
  }

  public void spillIfDue() {
    if (isDue()) {
      spill();
    }
  }
}
