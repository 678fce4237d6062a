package sluice.jdbc;

import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Objects;
import java.util.Properties;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Takes {@code jdbc:sluice://host[:port][/database][?options]} and {@code
 * jdbc:sluice:embedded:FOLDER}. The options and properties are pgjdbc's.
 */
public final class SluiceDriver implements Driver {
  private static final String PREFIX = "jdbc:sluice:";
  private static final String EMBEDDED = PREFIX + "embedded:";
  private static final Pattern REMOTE =
      Pattern.compile(PREFIX + "//(\\[[^\\]]+\\]|[^:/?,]+)(?::(\\d{1,5}))?(?:/([^?]+)?)?(\\?.*)?");
  private static final String USUAL_PORT = "5454";
  private static final String USUAL_NAME = "sluice";

  /**
   * A data folder can be open only once in a process, however many instances of the driver there
   * are.
   */
  private static final EmbeddedServers SERVERS = new EmbeddedServers();

  private final Driver postgres = new org.postgresql.Driver();

  static {
    try {
      DriverManager.registerDriver(new SluiceDriver());
    } catch (SQLException refused) {
      throw new IllegalStateException(refused);
    }
  }

  /** As JDBC requires, a null URL gives a {@link SQLException}. */
  @Override
  public boolean acceptsURL(@Nullable String url) {
    if (url == null) {
      throw SluiceDriver.<RuntimeException>undeclared(new SQLException("the URL is null", "08001"));
    }
    return url.startsWith(PREFIX);
  }

  /** Throws a checked exception from a released method, whose callers a new clause would break. */
  @SuppressWarnings("unchecked")
  private static <T extends Exception> T undeclared(SQLException failure) throws T {
    throw (T) failure;
  }

  @Override
  public @Nullable Connection connect(String url, @Nullable Properties given) throws SQLException {
    if (!acceptsURL(url)) {
      return null;
    }
    Properties properties = new Properties();
    properties.setProperty("user", USUAL_NAME);
    if (given != null) {
      given
          .stringPropertyNames()
          .forEach(name -> properties.setProperty(name, given.getProperty(name)));
    }
    if (!url.startsWith(EMBEDDED) || url.equals(EMBEDDED)) {
      String address = postgresUrl(url);
      return TypedConnection.open(() -> postgres.connect(address, properties), () -> {});
    }
    EmbeddedServers.Lease lease = SERVERS.lease(url.substring(EMBEDDED.length()));
    lease
        .server()
        .properties()
        .forEach((name, value) -> properties.merge(name, value, (own, added) -> own + " " + added));
    try {
      return TypedConnection.open(
          () ->
              postgres.connect(
                  "jdbc:postgresql://127.0.0.1:" + lease.server().port() + "/" + USUAL_NAME,
                  properties),
          lease.release());
    } catch (SQLException | RuntimeException failure) {
      lease.release().run();
      throw failure;
    }
  }

  @Override
  public DriverPropertyInfo[] getPropertyInfo(String url, Properties given) throws SQLException {
    if (!acceptsURL(url)) {
      return new DriverPropertyInfo[0];
    }
    return postgres.getPropertyInfo(
        postgresUrl(url.startsWith(EMBEDDED) ? PREFIX + "//localhost" : url), given);
  }

  @Override
  public int getMajorVersion() {
    return 0;
  }

  @Override
  public int getMinorVersion() {
    return 2;
  }

  @Override
  public boolean jdbcCompliant() {
    return false;
  }

  @Override
  public Logger getParentLogger() throws SQLFeatureNotSupportedException {
    return postgres.getParentLogger();
  }

  /** The error leaves the URL out, since it may hold a password. */
  static String postgresUrl(String url) throws SQLException {
    Matcher parts = REMOTE.matcher(url);
    if (!parts.matches()) {
      throw new SQLException(
          "the URL must be jdbc:sluice://host[:port][/database][?options] or jdbc:sluice:embedded:FOLDER",
          "08001");
    }
    return "jdbc:postgresql://%s:%s/%s%s"
        .formatted(
            parts.group(1),
            Objects.requireNonNullElse(parts.group(2), USUAL_PORT),
            Objects.requireNonNullElse(parts.group(3), USUAL_NAME),
            Objects.requireNonNullElse(parts.group(4), ""));
  }
}
