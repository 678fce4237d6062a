package sluice.loader;

/** Hears how far a load has come. */
public interface Progress {
  /** What a pass over the files does. */
  enum Pass {
    CHECKING,
    LOADING
  }

  /** The sizes are those of the files as stored. */
  void update(Pass pass, long done, long total);
}
