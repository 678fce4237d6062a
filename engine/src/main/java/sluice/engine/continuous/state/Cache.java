package sluice.engine.continuous.state;

/** Something that holds state in memory between steps. */
public interface Cache {
  /** Roughly the memory held. */
  long bytes();

  /** Writes what has changed to the store behind it. */
  void save();

  /** Frees the memory. Everything has been saved, and reads of the store will see it. */
  void evict();
}
