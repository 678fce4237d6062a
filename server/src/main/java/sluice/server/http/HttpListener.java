package sluice.server.http;

import io.netty.channel.Channel;
import java.time.Clock;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;
import sluice.server.wire.Port;
import sluice.server.wire.Sessions;

/**
 * The HTTP port. Until {@link #serve} is called it says that the server is alive, but not ready.
 */
public final class HttpListener implements AutoCloseable {
  private final Endpoint endpoint;
  private final Port port;
  private final Routes routes;

  /** Takes the port. */
  public HttpListener(Endpoint endpoint, Limits limits, Clock clock) {
    this.endpoint = endpoint;
    routes = new Routes(endpoint, clock);
    port = new Port(endpoint, limits, 1, "--http-port");
    port.open(
        channel ->
            HttpConnection.attach(
                channel, endpoint.tls(), limits.loginTime(), routes, port.workers()));
  }

  public String url() {
    return (endpoint.tls() == null ? "http://" : "https://")
        + endpoint.host()
        + ":"
        + port.number();
  }

  public void serve(Sessions sessions) {
    routes.serve(sessions);
  }

  /** Stops the statements that are running, and waits until their sessions have ended. */
  @Override
  public void close() {
    port.close(Channel::close);
  }
}
