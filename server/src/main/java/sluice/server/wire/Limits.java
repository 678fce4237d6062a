package sluice.server.wire;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What one client may take of the server.
 *
 * @param messageBytes the largest message other than {@code COPY} data, and so the longest
 *     statement
 * @param loginTime how long a client may take to start its session
 * @param secret what a client must know to be let in, if anything
 */
public record Limits(
    int connections, int messageBytes, Duration loginTime, @Nullable String secret) {
  /** The setting in which a client gives the secret when it connects. */
  public static final String SECRET_SETTING = "sluice.secret";

  public static final Limits DEFAULTS = new Limits(500, 64 << 20, Duration.ofSeconds(30), null);

  public Limits withConnections(int limit) {
    return new Limits(limit, messageBytes, loginTime, secret);
  }

  public Limits withSecret(String other) {
    return new Limits(connections, messageBytes, loginTime, other);
  }
}
