package sluice.server.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.CodecException;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.server.wire.Drain;
import sluice.server.wire.Tls;

/** Hands a channel's requests, one at a time, from its event loop to a worker. */
final class HttpConnection extends SimpleChannelInboundHandler<FullHttpRequest> {
  private static final Logger LOG = LoggerFactory.getLogger(HttpConnection.class);
  private static final int BODY_BYTES = 1 << 20;

  /** Browsers send the cookies of every other server on localhost, which can be many. */
  private static final int HEADER_BYTES = 64 << 10;

  private final Channel channel;
  private final Duration patience;
  private final Routes routes;
  private final Executor workers;
  private final Drain drain;
  private @Nullable Exchange current;
  private @Nullable Future<?> deadline;

  private HttpConnection(Channel channel, Duration patience, Routes routes, Executor workers) {
    this.channel = channel;
    this.patience = patience;
    this.routes = routes;
    this.workers = workers;
    drain = new Drain(channel);
  }

  /** A client that takes longer than the patience to send its next request is cut off. */
  static void attach(
      Channel channel, @Nullable Tls tls, Duration patience, Routes routes, Executor workers) {
    if (tls != null) {
      channel.pipeline().addLast(tls.newHandler(channel, false));
    }
    channel
        .pipeline()
        .addLast(
            new HttpServerCodec(new HttpDecoderConfig().setMaxHeaderSize(HEADER_BYTES)),
            new HttpServerKeepAliveHandler(),
            new HttpObjectAggregator(BODY_BYTES),
            new HttpConnection(channel, patience, routes, workers));
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    awaitRequest();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
    // Pipelining would let one client queue work without bound.
    if (current != null) {
      context.close();
      return;
    }
    cancelDeadline();
    Exchange exchange = new Exchange(channel, drain, request, this::awaitRequest);
    current = exchange;
    workers.execute(() -> routes.answer(exchange));
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    drain.wake();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    cancelDeadline();
    if (current != null) {
      current.cancellation().terminate();
    }
    drain.wake();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException
        || cause instanceof CodecException
        || cause instanceof RejectedExecutionException)) {
      LOG.error("Internal error in an HTTP connection", cause);
    }
    context.close();
  }

  private void awaitRequest() {
    current = null;
    if (channel.isActive()) {
      deadline =
          channel
              .eventLoop()
              .schedule(() -> channel.close(), patience.toNanos(), TimeUnit.NANOSECONDS);
    }
  }

  private void cancelDeadline() {
    if (deadline != null) {
      deadline.cancel(false);
    }
  }
}
