package sluice.loader.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URL;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Where a server is, and how to log in. Its text never holds a password. */
public final class Address {
  public static final int DEFAULT_PORT = 5454;

  private static final int MAX_PORT = 65_535;
  private static final String SLUICE = "sluice";
  private static final String LOOPBACK = "127.0.0.1";
  private static final Pattern URL =
      Pattern.compile(
          "(?:jdbc:)?(?:postgres|postgresql|sluice)://(?:(?<user>[^:@/?]*)(?::(?<password>[^/?]*))?@)?"
              + "(?<host>[\\w.-]*|\\[[\\p{XDigit}:.]+])(?::(?<port>\\d{1,5}))?(?:/(?<database>[^?@]*))?(?:\\?(?<query>.*))?");
  private static final Pattern SECRET =
      Pattern.compile(
          "(?<=:/)(/?[^:/\\s]*:).*(?=@)|(password=)[^&\\s']*", Pattern.CASE_INSENSITIVE);

  /** The parameters that pgjdbc names otherwise than libpq. */
  private static final Map<String, String> DRIVER_NAMES =
      Map.of("application_name", "ApplicationName", "connect_timeout", "connectTimeout");

  private final String host;
  private final int port;
  private final String database;
  private final Map<String, String> properties;

  private Address(String host, int port, String database, Map<String, String> properties) {
    if (port < 1 || port > MAX_PORT) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "the port must be from 1 to " + MAX_PORT);
    }
    this.host = host;
    this.port = port;
    this.database = database;
    this.properties = properties;
  }

  /** A server on this machine. */
  public static Address ofPort(int port) {
    return new Address(LOOPBACK, port, SLUICE, Map.of());
  }

  /** Reads a URL in the form that psql takes, or in that of JDBC. */
  public static Address ofUrl(String url) {
    Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      throw invalidUrl();
    }
    Map<String, String> properties = new HashMap<>();
    for (String name : List.of("user", "password")) {
      if (!part(parts, name, "").isEmpty()) {
        properties.put(name, decode(parts.group(name), false));
      }
    }
    for (String parameter : part(parts, "query", "").split("&", -1)) {
      String[] sides = parameter.split("=", 2);
      if (!parameter.isEmpty()) {
        properties.put(
            DRIVER_NAMES.getOrDefault(sides[0], sides[0]),
            sides.length == 2 ? decode(sides[1], url.startsWith("jdbc:")) : "");
      }
    }
    // Ignoring these would load another server than the one meant.
    if (Stream.of("host", "hostaddr", "port", "dbname").anyMatch(properties::containsKey)) {
      throw invalidUrl();
    }
    return new Address(
        part(parts, "host", LOOPBACK),
        Integer.parseInt(part(parts, "port", String.valueOf(DEFAULT_PORT))),
        decode(part(parts, "database", SLUICE), false),
        properties);
  }

  /** The text, without the password of any URL in it. */
  public static String redact(String text) {
    return SECRET.matcher(text).replaceAll("$1$2***");
  }

  Connection connect() throws SQLException {
    Properties all = new Properties();
    all.putAll(Map.of("user", SLUICE, "ApplicationName", "sluice load"));
    Optional.ofNullable(System.getenv("PGPASSWORD"))
        .ifPresent(password -> all.put("password", password));
    all.putAll(properties);
    // The driver quotes its URL in errors and logs, so secrets go beside it.
    return DriverManager.getConnection(
        "jdbc:postgresql://" + this + "/" + URLEncoder.encode(database, UTF_8), all);
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }

  private static String part(Matcher parts, String name, String fallback) {
    String value = parts.group(name);
    return value == null || value.isEmpty() ? fallback : value;
  }

  private static String decode(String text, boolean plusIsSpace) {
    try {
      return URLDecoder.decode(plusIsSpace ? text : text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException badEscape) {
      throw invalidUrl();
    }
  }

  private static SqlException invalidUrl() {
    return new SqlException(SqlState.INVALID_PARAMETER_VALUE, "the URL cannot be read")
        .withHint(
            "Write it as postgresql://user@host:port/sluice or jdbc:postgresql://host:port/sluice?user=name, with special characters percent-encoded.");
  }
}
