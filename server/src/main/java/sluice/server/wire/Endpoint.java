package sluice.server.wire;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Where and how a server listens.
 *
 * @param port 0 for any free one
 * @param tls what every session must be encrypted with, if anything
 */
public record Endpoint(InetAddress address, int port, @Nullable Tls tls) {
  /** A port on 127.0.0.1, without TLS. */
  public static Endpoint local(int port) {
    return new Endpoint(resolve(WireListener.HOST), port, null);
  }

  /** The address that a name or a number stands for. */
  public static InetAddress resolve(String host) {
    try {
      return InetAddress.getByName(host);
    } catch (UnknownHostException unknown) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "cannot listen on \"" + host + "\", which is not a known address");
    }
  }

  public Endpoint withPort(int other) {
    return new Endpoint(address, other, tls);
  }

  /** Whether other machines may be able to connect. */
  public boolean isExposed() {
    return !address.isLoopbackAddress();
  }

  /** The address as a URL has it. */
  public String host() {
    return address instanceof Inet6Address
        ? "[" + address.getHostAddress() + "]"
        : address.getHostAddress();
  }
}
