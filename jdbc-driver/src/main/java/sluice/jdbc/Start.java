package sluice.jdbc;

/** Where a subscription starts. */
public final class Start {
  private final boolean snapshot;
  private final long after;

  private Start(boolean snapshot, long after) {
    this.snapshot = snapshot;
    this.after = after;
  }

  /** With the rows that are there already. */
  public static Start earliest() {
    return new Start(true, -1);
  }

  /** With the next row that is committed. */
  public static Start latest() {
    return new Start(false, -1);
  }

  /**
   * After the row of a stream that had this {@link Subscription#offset}. It fails if later rows
   * have been removed; -1 is the same as {@link #earliest}.
   */
  public static Start after(long offset) {
    return new Start(true, Math.max(-1, offset));
  }

  long offset() {
    return after;
  }

  /** The options of {@code SUBSCRIBE}. */
  String options() {
    return after < 0 ? "snapshot = " + snapshot : "after = " + after;
  }
}
