package sluice.server.wire;

import sluice.values.error.SqlState;

/** The port for Postgres clients. They wait in its backlog until {@link #serve} is called. */
public final class WireListener implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  private final Endpoint endpoint;
  private final Limits limits;
  private final Port port;

  /** Takes the port. */
  public WireListener(Endpoint endpoint, Limits limits) {
    this.endpoint = endpoint;
    this.limits = limits;
    port =
        new Port(
            endpoint,
            limits,
            Math.max(1, Runtime.getRuntime().availableProcessors() / 4),
            "--port");
  }

  public String host() {
    return endpoint.host();
  }

  public int port() {
    return port.number();
  }

  /** Starts to accept clients. */
  public void serve(Sessions sessions) {
    port.open(
        channel -> {
          channel
              .pipeline()
              .addLast(
                  new FrameDecoder(limits.messageBytes()),
                  new Connection(channel, sessions, limits, port.workers()));
          Tls tls = endpoint.tls();
          if (tls != null) {
            channel.pipeline().addFirst(new TlsNegotiation(tls));
          }
        });
  }

  /** Tells the clients why they are cut off, and waits until their sessions have ended. */
  @Override
  public void close() {
    port.close(
        client -> {
          Connection connection = client.pipeline().get(Connection.class);
          if (connection != null) {
            connection.hangUp(
                Hangup.because(
                    SqlState.ADMIN_SHUTDOWN,
                    "terminating connection due to administrator command"));
          }
        });
  }
}
