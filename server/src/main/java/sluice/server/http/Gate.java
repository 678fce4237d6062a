package sluice.server.http;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.List;
import java.util.regex.Pattern;

/** Keeps other web sites out, and passwords off a network that is not encrypted. */
final class Gate {
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[(::1|0:0:0:0:0:0:0:1)])(:\\d{1,5})?");

  private Gate() {}

  /** The headers are empty where the request has none. */
  static void check(boolean encrypted, boolean fromThisMachine, String host, String origin) {
    if (!encrypted && !fromThisMachine) {
      throw forbid(
          "Other machines are served only over TLS. Start the server with --tls-cert and --tls-key.");
    }
    // A site can point its own name at this machine. With TLS, the certificate exposes that.
    if (!encrypted && !LOOPBACK.matcher(host).matches()) {
      throw forbid("Without TLS, the Host must be localhost or a loopback address.");
    }
    if (!origin.isEmpty()
        && !origin.equalsIgnoreCase((encrypted ? "https://" : "http://") + host)) {
      throw forbid("A request from another site's page is refused.");
    }
  }

  /** A browser sends no origin for an image or a script, but it says whose page asks. */
  static void checkSite(String fetchSite) {
    if (!List.of("", "none", "same-origin").contains(fetchSite)) {
      throw forbid("A request from another site's page is refused.");
    }
  }

  private static Refusal forbid(String reason) {
    return new Refusal(HttpResponseStatus.FORBIDDEN, reason);
  }
}
