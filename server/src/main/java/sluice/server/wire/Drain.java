package sluice.server.wire;

import io.netty.channel.Channel;

/**
 * Lets a worker wait until a channel has room, so that it sends only as fast as the client reads.
 */
public final class Drain {
  private final Channel channel;

  public Drain(Channel channel) {
    this.channel = channel;
  }

  /** Called when the channel has drained or closed. */
  public synchronized void wake() {
    notifyAll();
  }

  /** Returns false if the client has gone. */
  public synchronized boolean awaitRoom() {
    try {
      while (channel.isActive() && !channel.isWritable()) {
        wait();
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return false;
    }
    return channel.isActive();
  }
}
