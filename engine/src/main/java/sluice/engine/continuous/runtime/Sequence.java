package sluice.engine.continuous.runtime;

/** Numbers the rows that go into state, so that keys keep them in their order of arrival. */
public final class Sequence {
  private long last;

  Sequence(long last) {
    this.last = last;
  }

  public long next() {
    return ++last;
  }

  public long last() {
    return last;
  }

  /** Goes on above every number that another sequence has given. */
  public void catchUp(Sequence other) {
    last = Math.max(last, other.last);
  }
}
