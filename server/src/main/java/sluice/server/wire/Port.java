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
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import sluice.engine.plugin.FunctionCalls;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * A port with its event loops, the sockets that it has accepted, and the threads that may block on
 * their behalf. Clients wait in its backlog until it is opened.
 */
public final class Port {
  /** Sockets beyond the limit on sessions, for clients that need none or are being refused. */
  private static final int SPARE_SOCKETS = 100;

  private static final long WORKER_STACK_BYTES = 16 << 20;
  private static final WriteBufferWaterMark UNSENT_BYTES =
      new WriteBufferWaterMark(128 << 10, 512 << 10);

  private final Limits limits;
  private final EventLoopGroup loops;
  private final ChannelGroup clients;
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final ExecutorService workers = Executors.newCachedThreadPool(this::newWorker);
  private final CompletableFuture<Consumer<Channel>> setUp = new CompletableFuture<>();
  private final Channel listener;

  /** Takes the port. If it is in use, the error names the option that chooses another. */
  public Port(Endpoint endpoint, Limits limits, int loopCount, String option) {
    this.limits = limits;
    int port = endpoint.port();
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
              SqlState.OBJECT_IN_USE, "port " + port + " is in use; choose another with " + option)
          : new SqlException(
              SqlState.IO_ERROR, "cannot listen on " + endpoint.host() + ":" + port + ": " + cause);
    }
    listener = bound.channel();
  }

  public int number() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  public Executor workers() {
    return workers;
  }

  /** Starts to accept clients, and has each one's pipeline set up. */
  public void open(Consumer<Channel> pipeline) {
    setUp.complete(pipeline);
    listener.config().setAutoRead(true);
  }

  /** Has each client told that it is cut off, and waits until their workers have ended. */
  public void close(Consumer<Channel> hangUp) {
    listener.close().awaitUninterruptibly();
    workers.shutdown();
    clients.forEach(hangUp);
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

  private void accept(Channel channel) {
    if (workers.isShutdown() || clients.size() - SPARE_SOCKETS >= limits.connections()) {
      channel.close();
      return;
    }
    setUp.join().accept(channel);
    clients.add(channel);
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
