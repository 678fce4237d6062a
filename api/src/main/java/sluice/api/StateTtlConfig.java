package sluice.api;

import java.time.Duration;

/**
 * How long state lives, in processing time. An expired value is never returned, and is removed as
 * later ones are written.
 */
public final class StateTtlConfig {
  public static final StateTtlConfig DISABLED =
      new StateTtlConfig(Duration.ofMillis(Long.MAX_VALUE), UpdateType.Disabled);

  private final Duration timeToLive;
  private final UpdateType updateType;

  /** What starts a value's time afresh. */
  public enum UpdateType {
    Disabled,
    OnCreateAndWrite,
    OnReadAndWrite
  }

  /**
   * Whether an expired value may be returned. Both give the same here, since it counts as removed
   * at once.
   */
  public enum StateVisibility {
    ReturnExpiredIfNotCleanedUp,
    NeverReturnExpired
  }

  /** The clock of a time to live. */
  public enum TtlTimeCharacteristic {
    ProcessingTime
  }

  private StateTtlConfig(Duration timeToLive, UpdateType updateType) {
    if (timeToLive.toMillis() <= 0) {
      throw new IllegalArgumentException("a time to live must be at least a millisecond");
    }
    this.timeToLive = timeToLive;
    this.updateType = updateType;
  }

  public static Builder newBuilder(Duration timeToLive) {
    return new Builder(timeToLive);
  }

  public Duration getTimeToLive() {
    return timeToLive;
  }

  public UpdateType getUpdateType() {
    return updateType;
  }

  public boolean isEnabled() {
    return updateType != UpdateType.Disabled;
  }

  /**
   * Collects the settings. Those for visibility and clean-up have no effect, since no result
   * depends on when a value is removed.
   */
  public static final class Builder {
    private Duration timeToLive;
    private UpdateType updateType = UpdateType.OnCreateAndWrite;

    private Builder(Duration timeToLive) {
      this.timeToLive = timeToLive;
    }

    public Builder setTimeToLive(Duration span) {
      timeToLive = span;
      return this;
    }

    public Builder setUpdateType(UpdateType type) {
      updateType = type;
      return this;
    }

    public Builder updateTtlOnCreateAndWrite() {
      return setUpdateType(UpdateType.OnCreateAndWrite);
    }

    public Builder updateTtlOnReadAndWrite() {
      return setUpdateType(UpdateType.OnReadAndWrite);
    }

    public Builder setStateVisibility(StateVisibility visibility) {
      return this;
    }

    public Builder neverReturnExpired() {
      return this;
    }

    public Builder returnExpiredIfNotCleanedUp() {
      return this;
    }

    public Builder setTtlTimeCharacteristic(TtlTimeCharacteristic clock) {
      return this;
    }

    public Builder useProcessingTime() {
      return this;
    }

    public Builder cleanupFullSnapshot() {
      return this;
    }

    public Builder cleanupIncrementally(int entries, boolean forEveryRow) {
      return this;
    }

    public Builder cleanupInRocksdbCompactFilter(long entries) {
      return this;
    }

    public Builder cleanupInRocksdbCompactFilter(long entries, Duration period) {
      return this;
    }

    public Builder disableCleanupInBackground() {
      return this;
    }

    public StateTtlConfig build() {
      return new StateTtlConfig(timeToLive, updateType);
    }
  }
}
