package sluice.api;

/**
 * Values that are kept for each key. What is read is a copy, so a change counts only once it is
 * written back.
 */
public interface State {
  /** Removes what the key in hand has. */
  void clear();
}
