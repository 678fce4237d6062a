package sluice.server.wire;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;

/**
 * Answers a client's request for TLS, and then leaves the pipeline. It does so on the event loop,
 * where it can be sure that no byte which came in the clear is taken for an encrypted one.
 */
final class TlsNegotiation extends ByteToMessageDecoder {
  private static final int REQUEST_BYTES = 2 * Integer.BYTES;

  private final Tls tls;

  TlsNegotiation(Tls tls) {
    this.tls = tls;
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (in.readableBytes() < REQUEST_BYTES) {
      return;
    }
    int code = in.getInt(in.readerIndex() + Integer.BYTES);
    if (!Handshake.isEncryptionRequest(code)) {
      context.pipeline().remove(this);
      return;
    }
    boolean alone = in.readableBytes() == REQUEST_BYTES;
    in.skipBytes(in.readableBytes());
    if (!alone || !context.channel().isWritable()) {
      context.close();
    } else if (code == Handshake.SSL_REQUEST) {
      context.pipeline().addFirst(tls.newHandler(context.channel(), true));
      answer(context, 'S');
      context.pipeline().remove(this);
    } else {
      answer(context, 'N');
    }
  }

  private static void answer(ChannelHandlerContext context, char reply) {
    context.writeAndFlush(context.alloc().buffer(1).writeByte(reply));
  }
}
