package sluice.database.session;

import java.time.ZoneId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.User;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TimeZones;
import sluice.values.type.Formats;

/**
 * The values of one session's settings. Changes belong to the transaction, and are undone with it.
 * Names are taken in any case.
 */
public final class Settings {
  /**
   * The values that the session has set, and over them those that last until its transaction ends.
   * Neither map is ever changed.
   */
  record State(Map<String, String> lasting, Map<String, String> local) {}

  /** The settings that each statement needs, in the form in which it needs them. */
  private record Derived(
      State source,
      ZoneId zone,
      Formats.DateOrder dateOrder,
      List<String> searchPath,
      long statementTimeoutMillis,
      long idleMillis,
      long idleInTransactionMillis) {}

  private static final String SESSION_USER = "session_authorization";

  private final Map<String, String> atStart = new HashMap<>();
  private final Map<String, String> reported = new HashMap<>();
  private State state = new State(Map.of(), Map.of());
  private @Nullable State lastReported;
  private @Nullable Derived derived;

  /** The start-up values are those to which {@code RESET} returns. */
  Settings(User user, Map<String, String> startUp) {
    atStart.put(SESSION_USER, user.name());
    atStart.put("is_superuser", user.superuser() ? "on" : "off");
    startUp.forEach((name, value) -> atStart.put(key(name), accept(name, value)));
  }

  /** The value, or null if there is no such setting. */
  public @Nullable String find(String name) {
    String key = key(name);
    String value = state.local().getOrDefault(key, state.lasting().get(key));
    return value == null ? initial(key) : value;
  }

  public String get(String name) {
    String value = find(name);
    if (value == null) {
      throw unrecognized(name);
    }
    return value;
  }

  /** Sets a value, or with null resets it. A local one lasts until the transaction ends. */
  public void set(String name, @Nullable String value, boolean local) {
    String key = key(name);
    if (value == null) {
      // Refuses to reset what could not be set.
      accept(name, Objects.requireNonNullElse(find(name), ""));
    }
    String accepted =
        value == null ? Objects.requireNonNullElse(initial(key), "") : accept(name, value);
    Map<String, String> lasting = new HashMap<>(state.lasting());
    Map<String, String> overrides = new HashMap<>(state.local());
    overrides.remove(key);
    (local || isPerTransaction(key) ? overrides : lasting).put(key, accepted);
    state = new State(lasting, overrides);
  }

  /** The schemas of {@code search_path}, whether or not they exist. */
  public List<String> searchPath() {
    return derived().searchPath();
  }

  /** How long the session may wait for its next statement, or 0 for ever. */
  public long idleTimeoutMillis(boolean inTransaction) {
    return inTransaction ? derived().idleInTransactionMillis() : derived().idleMillis();
  }

  /** The reported settings that have changed since the last call; at first, all of them. */
  public Map<String, String> takeChanges() {
    if (state == lastReported) {
      return Map.of();
    }
    lastReported = state;
    Map<String, String> changes = new LinkedHashMap<>();
    for (Setting setting : KnownSettings.ALL) {
      String value = setting.reported() ? get(setting.name()) : null;
      if (value != null && !value.equals(reported.put(setting.name(), value))) {
        changes.put(setting.name(), value);
      }
    }
    return changes;
  }

  ZoneId zone() {
    return derived().zone();
  }

  Formats.DateOrder dateOrder() {
    return derived().dateOrder();
  }

  long statementTimeoutMillis() {
    return derived().statementTimeoutMillis();
  }

  boolean isReadOnly() {
    return get("transaction_read_only").equals("on");
  }

  boolean wants(Notice notice) {
    String least = get("client_min_messages");
    return !least.equals("error") && (notice.warning() || !least.equals("warning"));
  }

  void resetAll() {
    Map<String, String> kept = new HashMap<>(state.local());
    kept.keySet().removeIf(key -> !isPerTransaction(key));
    // A custom setting stays known once it has been set.
    Map<String, String> custom = new HashMap<>(state.lasting());
    custom.keySet().removeIf(key -> initial(key) != null);
    custom.replaceAll((key, value) -> "");
    state = new State(custom, kept);
  }

  State save() {
    return state;
  }

  void restore(State saved) {
    state = saved;
  }

  void dropLocal() {
    if (!state.local().isEmpty()) {
      state = new State(state.lasting(), Map.of());
    }
  }

  private Derived derived() {
    if (derived == null || derived.source() != state) {
      // "$user" stands for no schema: the one that has the user's name is Sluice's own, and its
      // tables must not hide the user's.
      List<String> path =
          SettingRules.names("search_path", get("search_path")).stream()
              .filter(schema -> !schema.equals("$user"))
              .toList();
      derived =
          new Derived(
              state,
              TimeZones.parse(get("timezone")),
              SettingRules.dateOrder(get("datestyle")),
              path,
              millis("statement_timeout"),
              millis("idle_session_timeout"),
              millis("idle_in_transaction_session_timeout"));
    }
    return derived;
  }

  private long millis(String name) {
    return SettingRules.millis(name, get(name));
  }

  private @Nullable String initial(String key) {
    Setting setting = KnownSettings.find(key);
    if (setting != null && isPerTransaction(key)) {
      return get("default_" + key);
    }
    return atStart.getOrDefault(key, setting == null ? null : setting.initial());
  }

  private String accept(String name, String value) {
    Setting setting = KnownSettings.find(key(name));
    boolean namesUser =
        key(name).equals(SESSION_USER) || key(name).equals("role") && !value.equals("none");
    if (namesUser && !value.equals(atStart.get(SESSION_USER))) {
      throw SqlException.unsupported("acting as another user", "Connect as that user.");
    }
    if (setting != null) {
      return setting.rule().accept(setting.name(), value, get(name));
    }
    if (!name.contains(".")) {
      throw unrecognized(name);
    }
    return value;
  }

  private static boolean isPerTransaction(String key) {
    return key.startsWith("transaction_") && !key.contains(".");
  }

  private static String key(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  private static SqlException unrecognized(String name) {
    return new SqlException(
        SqlState.UNDEFINED_OBJECT, "unrecognized configuration parameter \"" + name + "\"");
  }
}
