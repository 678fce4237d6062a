package sluice.server.wire;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins a channel, on its event loop, to a conversation, on its worker. */
final class Connection extends SimpleChannelInboundHandler<Message> {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

  /** How long a client that has stopped reading is given to take its last messages. */
  private static final int LINGER_SECONDS = 10;

  private final Channel channel;
  private final Executor workers;
  private final Drain drain;
  private final Inbox inbox;
  private final Conversation conversation;
  private final List<Message> arrived = new ArrayList<>();

  Connection(Channel channel, Sessions sessions, Limits limits, Executor workers) {
    this.channel = channel;
    this.workers = workers;
    drain = new Drain(channel);
    // Both changes happen on the event loop, and so in the order in which they were asked for.
    inbox =
        new Inbox(
            () -> channel.config().setAutoRead(false),
            () -> channel.eventLoop().execute(this::resumeReading));
    conversation = new Conversation(sessions, limits, inbox, new ChannelOutlet(channel, drain));
  }

  void hangUp(Hangup cause) {
    conversation.hangUp(cause);
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    workers.execute(this::work);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, Message message) {
    arrived.add(message);
  }

  /** Wakes the worker once for all the messages that came together. */
  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    inbox.addAll(arrived);
    arrived.clear();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    drain.wake();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    hangUp(new Hangup(null));
    drain.wake();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException || cause.getCause() instanceof SSLException)) {
      LOG.error("Internal error in a connection", cause);
    }
    context.close();
  }

  private void resumeReading() {
    channel.config().setAutoRead(true);
  }

  private void work() {
    try {
      conversation.run();
    } finally {
      inbox.close(new Hangup(null));
      channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
      Future<?> deadline =
          channel.eventLoop().schedule(() -> channel.close(), LINGER_SECONDS, TimeUnit.SECONDS);
      channel.closeFuture().addListener(closed -> deadline.cancel(false));
    }
  }
}
