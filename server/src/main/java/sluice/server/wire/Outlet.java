package sluice.server.wire;

/** The way out to a client. */
interface Outlet {
  /**
   * Sends the first bytes of the array, which is not kept. Blocks while the client is behind, and
   * throws {@link Hangup} if it has gone.
   */
  void send(byte[] data, int length);

  boolean isEncrypted();

  /** Lifts the limit on the messages of a client that has not logged in. */
  void admit();
}
