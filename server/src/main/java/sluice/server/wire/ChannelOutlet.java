package sluice.server.wire;

import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Sends from a worker thread, only as fast as the channel drains. */
final class ChannelOutlet implements Outlet {
  private final Channel channel;
  private final Drain drain;

  ChannelOutlet(Channel channel, Drain drain) {
    this.drain = drain;
    this.channel = channel;
  }

  @Override
  public void send(byte[] data, int length) {
    if (!drain.awaitRoom()) {
      throw new Hangup(null);
    }
    channel.writeAndFlush(
        channel.alloc().ioBuffer(length).writeBytes(data, 0, length), channel.voidPromise());
  }

  @Override
  public boolean isEncrypted() {
    return channel.pipeline().get(SslHandler.class) != null;
  }

  @Override
  public @Nullable InetAddress peer() {
    return channel.remoteAddress() instanceof InetSocketAddress socket ? socket.getAddress() : null;
  }

  @Override
  public void admit() {
    FrameDecoder frames = channel.pipeline().get(FrameDecoder.class);
    if (frames != null) {
      frames.admit();
    }
  }
}
