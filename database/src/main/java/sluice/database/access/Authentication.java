package sluice.database.access;

import com.ongres.scram.common.util.TlsServerEndpoint;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.catalog.AccessCatalog;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.User;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * One client's claim to be a user, whatever its protocol. Where a password is needed, a missing
 * user and a wrong password look the same.
 */
public final class Authentication {
  private static final Logger LOG = LoggerFactory.getLogger(Authentication.class);

  private final AccessCatalog access;
  private final String name;
  private final @Nullable User user;

  public Authentication(Catalog catalog, String name) {
    access = catalog.access();
    this.name = name;
    user = access.user(name).orElse(null);
  }

  /** A user who has a password needs it. Once the first user has one, so does everybody. */
  public boolean needsPassword() {
    return access.first().verifier() != null || user != null && user.verifier() != null;
  }

  /** Takes the client's word. */
  public User trust() {
    if (user == null) {
      throw new SqlException(
              SqlState.INVALID_AUTHORIZATION_SPECIFICATION, "role \"" + name + "\" does not exist")
          .withHint("Connect as the user \"" + User.FIRST.name() + "\".");
    }
    if (!user.login()) {
      throw new SqlException(
          SqlState.INVALID_AUTHORIZATION_SPECIFICATION,
          "role \"" + name + "\" is not permitted to log in");
    }
    return user;
  }

  /** Checks a password that the client has sent as it is. */
  public User withPassword(String password) {
    return conclude(verifier().fits(password));
  }

  /**
   * Starts to check a password that the client never sends.
   *
   * @param certificate the server's, if the client may bind its proof to a TLS channel
   */
  public ScramExchange withScram(@Nullable X509Certificate certificate) {
    return new ScramExchange(this, certificate == null ? null : channelBinding(certificate));
  }

  /** A certificate whose signature names no hash, as with Ed25519, has none. */
  private static byte @Nullable [] channelBinding(X509Certificate certificate) {
    try {
      byte[] hash = TlsServerEndpoint.getChannelBindingData(certificate);
      return hash.length == 0 ? null : hash;
    } catch (CertificateEncodingException cause) {
      throw new IllegalStateException(cause);
    }
  }

  Verifier verifier() {
    String stored = user == null ? null : user.verifier();
    return stored != null
        ? Verifier.of(stored)
        : Verifier.decoy(
            name, Objects.requireNonNullElse(access.first().verifier(), User.FIRST.name()));
  }

  User conclude(boolean proved) {
    if (!proved) {
      // A name that is no user's may be a password that was typed in the wrong place.
      LOG.warn(
          "A login failed for {}",
          user == null ? "an unknown user" : "the user " + user.name().replaceAll("\\p{Cc}", "?"));
      throw new SqlException(
          SqlState.INVALID_PASSWORD, "password authentication failed for user \"" + name + "\"");
    }
    return trust();
  }
}
