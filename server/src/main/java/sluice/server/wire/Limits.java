package sluice.server.wire;

import java.time.Duration;

/**
 * What one client may take of the server.
 *
 * @param messageBytes the largest message other than {@code COPY} data, and so the longest
 *     statement
 * @param loginTime how long a client may take to start its session
 */
public record Limits(int connections, int messageBytes, Duration loginTime) {
  public static final Limits DEFAULTS = new Limits(500, 64 << 20, Duration.ofSeconds(30));

  public Limits withConnections(int limit) {
    return new Limits(limit, messageBytes, loginTime);
  }
}
