package sluice.server.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetAddress;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;
import sluice.database.access.Authentication;
import sluice.database.access.LoginThrottle;
import sluice.database.access.ScramExchange;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.User;
import sluice.database.session.Identity;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Decides whom a client is let in as, and carries the messages of a password's check. */
final class Admittance {
  private static final int SASL = 10;
  private static final int SASL_CONTINUE = 11;
  private static final int SASL_FINAL = 12;

  private final Handshake handshake;
  private final MessageWriter out;
  private final Endpoint endpoint;
  private final Limits limits;
  private final LoginThrottle throttle;

  Admittance(
      Handshake handshake,
      MessageWriter out,
      Endpoint endpoint,
      Limits limits,
      LoginThrottle throttle) {
    this.throttle = throttle;
    this.handshake = handshake;
    this.out = out;
    this.endpoint = endpoint;
    this.limits = limits;
  }

  /** Only a client that has proved who it is learns whether its database exists. */
  User admit(Handshake.Login login, Catalog catalog, Outlet client) {
    if (endpoint.tls() != null && !client.isEncrypted()) {
      throw new SqlException(
              SqlState.INVALID_AUTHORIZATION_SPECIFICATION,
              "this server takes only connections that use TLS")
          .withHint("Connect with sslmode=verify-full.");
    }
    Authentication claim = new Authentication(catalog, login.user());
    boolean embedded = knowsSecret(login.settings().remove(Limits.SECRET_SETTING));
    User user =
        !embedded && (endpoint.isExposed() || claim.needsPassword())
            ? prove(claim, login.user(), client.peer())
            : claim.trust();
    if (!login.database().equals(Identity.SLUICE)) {
      throw new SqlException(
              SqlState.INVALID_CATALOG_NAME, "database \"" + login.database() + "\" does not exist")
          .withHint("Connect to the database \"" + Identity.SLUICE + "\".");
    }
    return user;
  }

  /**
   * The secret of an embedded server stands in for a password: its process has the data folder
   * anyway.
   */
  private boolean knowsSecret(@Nullable String given) {
    String secret = limits.secret();
    if (secret != null
        && (given == null
            || !MessageDigest.isEqual(secret.getBytes(UTF_8), given.getBytes(UTF_8)))) {
      throw new SqlException(
          SqlState.INVALID_AUTHORIZATION_SPECIFICATION,
          "this database is embedded, and admits only its own process");
    }
    return secret != null;
  }

  private User prove(Authentication claim, String name, @Nullable InetAddress address) {
    Tls tls = endpoint.tls();
    ScramExchange exchange = claim.withScram(tls == null ? null : tls.certificate());
    MessageReader first = ask(SASL, String.join("\0", exchange.mechanisms()) + "\0\0");
    String mechanism = first.readString();
    // The length of what follows is also known from the message's own.
    first.readInt();
    MessageReader last = ask(SASL_CONTINUE, exchange.challenge(mechanism, first.readRest()));
    ScramExchange.Success success =
        throttle.attempt(address, name, () -> exchange.verify(last.readRest()));
    out.authentication(SASL_FINAL, success.reply());
    return success.user();
  }

  private MessageReader ask(int step, String data) {
    out.authentication(step, data);
    out.flush();
    Message answer = handshake.next();
    if (answer.type() != Message.PASSWORD) {
      throw new SqlException(
          SqlState.PROTOCOL_VIOLATION,
          "expected SASL response, got message type " + (int) answer.type());
    }
    return answer.read();
  }
}
