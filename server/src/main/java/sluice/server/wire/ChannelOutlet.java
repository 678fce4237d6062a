package sluice.server.wire;

import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;

/** Sends from a worker thread, only as fast as the channel drains. */
final class ChannelOutlet implements Outlet {
  private final Channel channel;

  ChannelOutlet(Channel channel) {
    this.channel = channel;
  }

  @Override
  public void send(byte[] data, int length) {
    awaitRoom();
    channel.writeAndFlush(
        channel.alloc().ioBuffer(length).writeBytes(data, 0, length), channel.voidPromise());
  }

  @Override
  public boolean isEncrypted() {
    return channel.pipeline().get(SslHandler.class) != null;
  }

  @Override
  public void admit() {
    FrameDecoder frames = channel.pipeline().get(FrameDecoder.class);
    if (frames != null) {
      frames.admit();
    }
  }

  /** Called when the channel has drained or closed. */
  synchronized void wake() {
    notifyAll();
  }

  private synchronized void awaitRoom() {
    try {
      while (channel.isActive() && !channel.isWritable()) {
        wait();
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new Hangup(null);
    }
    if (!channel.isActive()) {
      throw new Hangup(null);
    }
  }
}
