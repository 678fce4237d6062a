package sluice.server.wire;

import java.time.Duration;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import sluice.database.session.Identity;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The messages before a session starts. */
final class Handshake {
  /** What a client asks for when it starts. */
  record Login(String user, String database, Map<String, String> settings) {}

  private static final int VERSION = 3 << 16;
  private static final int CANCEL_REQUEST = 1234 << 16 | 5678;
  static final int SSL_REQUEST = 1234 << 16 | 5679;
  private static final int GSS_REQUEST = 1234 << 16 | 5680;
  private static final String PROTOCOL_OPTION = "_pq_.";
  private static final Pattern WORD = Pattern.compile("(?:\\\\.|\\S)++");

  private final Inbox inbox;
  private final MessageWriter out;
  private final Sessions sessions;

  private final long deadline;

  /** The time to log in starts now. */
  Handshake(Inbox inbox, MessageWriter out, Sessions sessions, Duration limit) {
    deadline = System.nanoTime() + limit.toNanos();
    this.inbox = inbox;
    this.out = out;
    this.sessions = sessions;
  }

  static boolean isEncryptionRequest(int code) {
    return code == SSL_REQUEST || code == GSS_REQUEST;
  }

  /** Throws {@link Hangup} if the connection is not for a session. */
  Login await() {
    Set<Integer> declined = new HashSet<>();
    while (true) {
      MessageReader fields = next().read();
      int code = fields.readInt();
      if (code == CANCEL_REQUEST) {
        sessions.cancel(new Sessions.Key(fields.readInt(), fields.readInt()));
        throw new Hangup(null);
      }
      if (!isEncryptionRequest(code) || !declined.add(code)) {
        return login(code, fields);
      }
      out.declineEncryption();
      out.flush();
    }
  }

  /** The client's next message, if it comes within the time to log in. */
  Message next() {
    Message message = inbox.poll(deadline - System.nanoTime());
    if (message == null) {
      throw Hangup.because(SqlState.QUERY_CANCELED, "canceling authentication due to timeout");
    }
    return message;
  }

  private Login login(int version, MessageReader fields) {
    if (version >>> 16 != VERSION >>> 16) {
      throw new SqlException(
          SqlState.FEATURE_NOT_SUPPORTED,
          "unsupported frontend protocol %d.%d: server supports 3.0 to 3.0"
              .formatted(version >>> 16, version & 0xffff));
    }
    Map<String, String> given = new LinkedHashMap<>();
    for (String name = fields.readString(); !name.isEmpty(); name = fields.readString()) {
      given.put(name, fields.readString());
    }
    fields.expectEnd();
    List<String> unknownOptions =
        given.keySet().stream().filter(name -> name.startsWith(PROTOCOL_OPTION)).toList();
    if (version != VERSION || !unknownOptions.isEmpty()) {
      out.negotiateVersion(VERSION, unknownOptions);
      unknownOptions.forEach(given::remove);
    }
    if (!List.of("", "false", "off", "no", "0").contains(take(given, "replication"))) {
      throw SqlException.unsupported("replication", "Use SUBSCRIBE to follow a relation.");
    }
    String user = take(given, "user");
    String database = take(given, "database");
    Map<String, String> settings = commandLineSettings(take(given, "options"));
    settings.putAll(given);
    if (user.isEmpty()) {
      throw new SqlException(
          SqlState.INVALID_AUTHORIZATION_SPECIFICATION, "no user name specified in startup packet");
    }
    return new Login(user, database.isEmpty() ? Identity.SLUICE : database, settings);
  }

  private static String take(Map<String, String> given, String name) {
    return Objects.requireNonNullElse(given.remove(name), "");
  }

  /** Reads {@code -c name=value} and {@code --name=value}; a backslash keeps a space in a value. */
  private static Map<String, String> commandLineSettings(String options) {
    Map<String, String> settings = new LinkedHashMap<>();
    Iterator<String> words =
        WORD.matcher(options)
            .results()
            .map(word -> word.group().replaceAll("\\\\(.)", "$1"))
            .iterator();
    while (words.hasNext()) {
      String word = words.next();
      String option = word.equals("-c") && words.hasNext() ? word + words.next() : word;
      int equals = option.indexOf('=');
      if (!(option.startsWith("-c") || option.startsWith("--")) || equals < 0) {
        throw new SqlException(
                SqlState.SYNTAX_ERROR, "invalid command-line argument for server process: " + word)
            .withHint("Write each option as -c name=value.");
      }
      settings.put(option.substring(2, equals).replace('-', '_'), option.substring(equals + 1));
    }
    return settings;
  }
}
