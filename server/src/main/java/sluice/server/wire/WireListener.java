package sluice.server.wire;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import sluice.database.Database;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;
import sluice.engine.plugin.FunctionCalls;

/**
 * A port, and the connections that it has accepted. Clients wait in its backlog until {@link
 * #serve} is called.
 */
public final class WireListener implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  /**
   * Sockets beyond the limit on sessions, for cancel requests and for clients that are being
   * refused.
   */
  private static final int SPARE_SOCKETS = 100;

  private static final long WORKER_STACK_BYTES = 16 << 20;
  private static final WriteBufferWaterMark UNSENT_BYTES =
      new WriteBufferWaterMark(128 << 10, 512 << 10);

  private final Endpoint endpoint;
  private final Limits limits;
  private final EventLoopGroup loops;
  private final ChannelGroup clients;
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final ExecutorService workers = Executors.newCachedThreadPool(this::newWorker);
  private final CompletableFuture<Sessions> sessions = new CompletableFuture<>();
  private final Channel listener;

  /** Takes the port. */
  public WireListener(Endpoint endpoint, Limits limits) {
    this.endpoint = endpoint;
    int port = endpoint.port();
    this.limits = limits;
    int loopCount = Math.max(1, Runtime.getRuntime().availableProcessors() / 4);
    loops =
        new MultiThreadIoEventLoopGroup(
            loopCount, new DefaultThreadFactory("sluice-wire"), NioIoHandler.newFactory());
    clients = new DefaultChannelGroup(loops.next(), true);
    ChannelFuture bound =
        bootstrap().bind(new InetSocketAddress(endpoint.address(), port)).awaitUninterruptibly();
    if (!bound.isSuccess()) {
      stopLoops();
      String cause = String.valueOf(bound.cause().getMessage());
      throw cause.contains("in use")
          ? new SqlException(
              SqlState.OBJECT_IN_USE, "port " + port + " is in use; choose another with --port")
          : new SqlException(
              SqlState.IO_ERROR, "cannot listen on " + endpoint.host() + ":" + port + ": " + cause);
    }
    listener = bound.channel();
  }

  public String host() {
    return endpoint.host();
  }

  public int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  /** Starts to accept clients. */
  public void serve(Database database, Clock clock) {
    sessions.complete(new Sessions(database, clock, endpoint, limits.connections()));
    listener.config().setAutoRead(true);
  }

  /** Tells the clients why they are cut off, and waits until their sessions have ended. */
  @Override
  public void close() {
    listener.close().awaitUninterruptibly();
    workers.shutdown();
    for (Channel client : clients) {
      Connection connection = client.pipeline().get(Connection.class);
      if (connection != null) {
        connection.hangUp(
            Hangup.because(
                SqlState.ADMIN_SHUTDOWN, "terminating connection due to administrator command"));
      }
    }
    awaitWorkers(2);
    // A worker that is left is waiting for its client to read, or finishing a commit.
    clients.close().awaitUninterruptibly();
    // One that is inside a user's function may never return.
    for (int second = 0;
        second < 60 && !threads.stream().allMatch(FunctionCalls::isCalling);
        second++) {
      awaitWorkers(1);
    }
    stopLoops();
  }

  private ServerBootstrap bootstrap() {
    return new ServerBootstrap()
        .group(loops)
        .channel(NioServerSocketChannel.class)
        .option(ChannelOption.AUTO_READ, false)
        .option(ChannelOption.SO_REUSEADDR, true)
        .childOption(ChannelOption.TCP_NODELAY, true)
        .childOption(ChannelOption.SO_KEEPALIVE, true)
        .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, UNSENT_BYTES)
        .childHandler(
            new ChannelInitializer<Channel>() {
              @Override
              protected void initChannel(Channel channel) {
                accept(channel);
              }
            });
  }

  private void accept(Channel channel) {
    if (workers.isShutdown() || clients.size() - SPARE_SOCKETS >= limits.connections()) {
      channel.close();
      return;
    }
    channel
        .pipeline()
        .addLast(
            new FrameDecoder(limits.messageBytes()),
            new Connection(channel, sessions.join(), limits, workers));
    Tls tls = endpoint.tls();
    if (tls != null) {
      channel.pipeline().addFirst(new TlsNegotiation(tls));
    }
    clients.add(channel);
  }

  private void awaitWorkers(int seconds) {
    try {
      workers.awaitTermination(seconds, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void stopLoops() {
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  private Thread newWorker(Runnable work) {
    Runnable listed =
        () -> {
          threads.add(Thread.currentThread());
          try {
            work.run();
          } finally {
            threads.remove(Thread.currentThread());
          }
        };
    Thread worker = new Thread(null, listed, "sluice-session", WORKER_STACK_BYTES);
    worker.setDaemon(true);
    return worker;
  }
}
