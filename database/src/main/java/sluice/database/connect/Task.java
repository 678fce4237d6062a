package sluice.database.connect;

import sluice.database.catalog.Catalog;

/** The work of one stream, sink or job, which a {@link Worker} does a step at a time. */
public interface Task {
  /**
   * Does a bounded piece of work, connecting first if need be. Returns false if the catalog does
   * not have the stream or sink.
   */
  boolean step(Catalog catalog);

  /** Closes the clients, and forgets all that is not stored. */
  void disconnect();
}
