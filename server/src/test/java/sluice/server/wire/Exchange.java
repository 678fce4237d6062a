package sluice.server.wire;

import static org.junit.jupiter.api.Assertions.assertFalse;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import sluice.database.Database;
import sluice.values.bytes.ByteWriter;

/** One connection without a socket. */
final class Exchange {
  private Exchange() {}

  /** Sends the bytes before the cut one by one, and the rest at once; then lets the worker run. */
  static String converse(Database database, Limits limits, byte[] bytes, int cut) {
    List<Runnable> work = new ArrayList<>();
    Executor later = work::add;
    EmbeddedChannel channel = new EmbeddedChannel();
    Connection connection =
        new Connection(
            channel,
            new Sessions(database, Clock.systemUTC(), Endpoint.local(0), limits.connections()),
            limits,
            later);
    channel
        .pipeline()
        .addLast(new FrameDecoder(limits.messageBytes()), connection)
        .fireChannelActive();
    for (int at = 0; at < cut; at++) {
      channel.writeInbound(Unpooled.wrappedBuffer(bytes, at, 1));
    }
    channel.writeInbound(Unpooled.wrappedBuffer(bytes, cut, bytes.length - cut));
    // The last message passes the decoder by, since the bytes may end in the middle of another.
    channel
        .pipeline()
        .context(FrameDecoder.class)
        .fireChannelRead(Message.of(Message.TERMINATE, new byte[0], 0))
        .fireChannelReadComplete();
    work.forEach(Runnable::run);
    ByteWriter sent = new ByteWriter();
    for (ByteBuf buffer = channel.readOutbound(); buffer != null; buffer = channel.readOutbound()) {
      int length = buffer.readableBytes();
      int at = sent.extend(length);
      buffer.readBytes(sent.array(), at, length).release();
    }
    assertFalse(channel.isOpen());
    return Transcript.of(sent.toArray());
  }
}
