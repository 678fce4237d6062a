package sluice.server;

import java.nio.file.Path;
import java.security.SecureRandom;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.Map;
import sluice.api.runtime.Embedder;
import sluice.database.DatabaseOptions;
import sluice.server.wire.Limits;
import sluice.values.error.SqlException;

/**
 * The server behind {@code jdbc:sluice:embedded:}. Any local user can reach a port on loopback, so
 * it admits only clients that know a secret, which never leaves the process.
 */
public final class InProcess implements Embedder {
  private static final int SECRET_BYTES = 32;

  @Override
  public Embedded start(Path folder) throws SQLException {
    byte[] random = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(random);
    String secret = HexFormat.of().formatHex(random);
    try {
      SluiceServer server =
          SluiceServer.start(
              folder, 0, DatabaseOptions.defaults(), Limits.DEFAULTS.withSecret(secret));
      return new Embedded(
          server.port(),
          Map.of("options", "-c " + Limits.SECRET_SETTING + "=" + secret),
          server::close);
    } catch (SqlException refusal) {
      throw new SQLException(refusal.getMessage(), refusal.state().code(), refusal);
    }
  }
}
