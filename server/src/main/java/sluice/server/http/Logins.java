package sluice.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sluice.database.access.Authentication;
import sluice.database.access.LoginThrottle;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.User;
import sluice.database.session.Identity;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Decides whose request it is. A request gives a user and a password, or the token that the console
 * got for them. One that gives neither claims to be the first user. There are no cookies, so a
 * browser never logs another site's request in.
 */
final class Logins {
  private static final Duration LIFETIME = Duration.ofHours(12);
  private static final int MOST_TOKENS = 10_000;
  private static final int TOKEN_BYTES = 32;

  /** A token is good only while its user and their password stay as they were. */
  private record Grant(User user, Instant expiry) {}

  private final boolean exposed;
  private final Clock clock;
  private final Map<String, Grant> grants = new LinkedHashMap<>();

  Logins(boolean exposed, Clock clock) {
    this.exposed = exposed;
    this.clock = clock;
  }

  /** The user of an {@code Authorization} header, which may be empty. */
  User identify(
      String authorization, Catalog catalog, LoginThrottle throttle, @Nullable InetAddress peer) {
    String[] parts = authorization.split(" +", 2);
    try {
      if (authorization.isEmpty()) {
        return trust(new Authentication(catalog, Identity.SLUICE));
      }
      if (parts.length == 2 && parts[0].equalsIgnoreCase("Bearer")) {
        return holder(parts[1], catalog);
      }
      String[] given =
          parts.length == 2 && parts[0].equalsIgnoreCase("Basic")
              ? decode(parts[1]).split(":", 2)
              : new String[0];
      if (given.length != 2) {
        throw unauthorized("The Authorization header must be Basic, with a user and a password.");
      }
      Authentication claim = new Authentication(catalog, given[0]);
      return needsPassword(claim) && !given[1].isEmpty()
          ? throttle.attempt(peer, given[0], () -> claim.withPassword(given[1]))
          : trust(claim);
    } catch (SqlException refused) {
      throw refused.state() == SqlState.TOO_MANY_CONNECTIONS
          ? new Refusal(HttpResponseStatus.TOO_MANY_REQUESTS, refused.getMessage())
          : unauthorized(refused.getMessage());
    }
  }

  synchronized String grant(User user) {
    byte[] random = new byte[TOKEN_BYTES];
    new SecureRandom().nextBytes(random);
    String token = HexFormat.of().formatHex(random);
    grants.put(token, new Grant(user, clock.instant().plus(LIFETIME)));
    if (grants.size() > MOST_TOKENS) {
      grants.remove(grants.keySet().iterator().next());
    }
    return token;
  }

  synchronized void revoke(String authorization) {
    grants.remove(authorization.substring(authorization.lastIndexOf(' ') + 1));
  }

  private User trust(Authentication claim) {
    if (needsPassword(claim)) {
      throw unauthorized("A user and a password are needed.");
    }
    return claim.trust();
  }

  private synchronized User holder(String token, Catalog catalog) {
    Grant grant = grants.get(token);
    if (grant != null && clock.instant().isBefore(grant.expiry())) {
      User then = grant.user();
      Authentication claim = new Authentication(catalog, then.name());
      User now = claim.trust();
      if (now.id() == then.id()
          && Objects.equals(now.verifier(), then.verifier())
          && (then.verifier() != null || !needsPassword(claim))) {
        return now;
      }
    }
    throw unauthorized("The login has ended.");
  }

  private boolean needsPassword(Authentication claim) {
    return exposed || claim.needsPassword();
  }

  private static String decode(String base64) {
    try {
      return new String(Base64.getDecoder().decode(base64), UTF_8);
    } catch (IllegalArgumentException malformed) {
      return "";
    }
  }

  private static Refusal unauthorized(String reason) {
    return new Refusal(HttpResponseStatus.UNAUTHORIZED, reason);
  }
}
