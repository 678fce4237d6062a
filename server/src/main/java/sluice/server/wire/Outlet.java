package sluice.server.wire;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** The way out to a client. */
interface Outlet {
  /**
   * Sends the first bytes of the array, which is not kept. Blocks while the client is behind, and
   * throws {@link Hangup} if it has gone.
   */
  void send(byte[] data, int length);

  boolean isEncrypted();

  /** The client's address, if it has one. */
  @Nullable InetAddress peer();

  /** Lifts the limit on the messages of a client that has not logged in. */
  void admit();
}
