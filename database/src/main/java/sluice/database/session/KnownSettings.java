package sluice.database.session;

import static sluice.database.session.SettingRules.oneOf;
import static sluice.database.session.SettingRules.only;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.database.session.Setting.Rule;

/** Every setting. Besides these, a name with a dot in it holds any text. */
public final class KnownSettings {
  private static final Rule FIXED = SettingRules::fixed;
  private static final Rule TEXT = SettingRules::text;
  private static final Rule FLAG = SettingRules::flag;
  private static final Rule DURATION = SettingRules::duration;
  private static final Rule C_LOCALE = only(TEXT, "C", "POSIX", "C.UTF-8");
  private static final Rule ISOLATION =
      only(
          oneOf("serializable", "repeatable read", "read committed", "read uncommitted"),
          "read committed",
          "read uncommitted");

  /** The settings, in order of name. */
  public static final List<Setting> ALL =
      List.of(
          reported("application_name", "", TEXT, "The name that the client goes by."),
          plain(
              "bytea_output", "hex", only(oneOf("escape", "hex"), "hex"), "How bytea is written."),
          plain(
              "check_function_bodies",
              "on",
              FLAG,
              "Whether SQL function bodies are checked; Sluice has none."),
          reported("client_encoding", "UTF8", SettingRules::encoding, "The client's encoding."),
          plain(
              "client_min_messages",
              "notice",
              oneOf(
                  "debug", "debug5", "debug4", "debug3", "debug2", "debug1", "log", "notice",
                  "warning", "error"),
              "The least grave message that the client is sent."),
          reported(
              "DateStyle",
              "ISO, MDY",
              SettingRules::dateStyle,
              "The order in which day, month and year are read."),
          plain(
              "default_table_access_method",
              "heap",
              only(TEXT, "heap"),
              "How new tables are stored."),
          plain("default_tablespace", "", only(TEXT, ""), "Where new tables are stored."),
          plain(
              "default_transaction_deferrable",
              "off",
              only(FLAG, "off"),
              "Whether new transactions are deferrable."),
          plain(
              "default_transaction_isolation",
              "read committed",
              ISOLATION,
              "The isolation level of new transactions."),
          reported(
              "default_transaction_read_only",
              "off",
              FLAG,
              "Whether new transactions are read-only."),
          plain(
              "escape_string_warning",
              "off",
              only(FLAG, "off"),
              "Whether a backslash in a plain string gets a warning."),
          plain(
              "extra_float_digits",
              "1",
              only(TEXT, "1", "2", "3"),
              "Above 0, floats are written in their shortest exact form."),
          plain(
              "idle_in_transaction_session_timeout",
              "0",
              DURATION,
              "Ends a session that is idle this long in a transaction; 0 is never."),
          plain(
              "idle_session_timeout",
              "0",
              DURATION,
              "Ends a session that is idle this long outside a transaction; 0 is never."),
          reported("in_hot_standby", "off", FIXED, "Whether the server is a standby."),
          reported("integer_datetimes", "on", FIXED, "Whether binary times are integers."),
          reported(
              "IntervalStyle",
              "postgres",
              only(oneOf("postgres", "postgres_verbose", "sql_standard", "iso_8601"), "postgres"),
              "How intervals are written."),
          reported("is_superuser", "on", FIXED, "Whether the user may do anything."),
          plain("jit", "off", FLAG, "Whether LLVM may be used; Sluice never needs it."),
          plain("lc_collate", "C", FIXED, "The order of text."),
          plain("lc_ctype", "C.UTF-8", FIXED, "The classes and cases of characters."),
          plain("lc_messages", "C", C_LOCALE, "The language of messages."),
          plain("lc_monetary", "C", C_LOCALE, "The locale of amounts of money."),
          plain("lc_numeric", "C", C_LOCALE, "The locale of formatted numbers."),
          plain("lc_time", "C", C_LOCALE, "The locale of formatted times."),
          plain(
              "lock_timeout",
              "0",
              only(DURATION, "0"),
              "How long a lock is awaited; statement_timeout bounds the wait instead."),
          plain("max_identifier_length", "63", FIXED, "The longest name, in bytes."),
          plain(
              "max_index_keys",
              "32",
              FIXED,
              "The most columns of a key that clients should expect."),
          plain(
              "password_encryption",
              "scram-sha-256",
              only(TEXT, "scram-sha-256"),
              "How passwords are stored."),
          plain("role", "none", TEXT, "The role that the session acts as."),
          plain("row_security", "on", FLAG, "Whether row policies apply; Sluice has none."),
          plain(
              "search_path",
              "\"$user\", public",
              SettingRules::nameList,
              "The schemas in which a bare name is sought."),
          reported("server_encoding", "UTF8", FIXED, "The encoding of stored text."),
          reported("server_version", Version.SERVER, FIXED, "The server's version."),
          plain(
              "server_version_num",
              Version.SERVER_NUMBER,
              FIXED,
              "The server's version as a number."),
          reported("session_authorization", Identity.SLUICE, TEXT, "The session's user."),
          reported(
              "standard_conforming_strings",
              "on",
              only(FLAG, "on"),
              "Whether a backslash in a plain string is itself."),
          plain(
              "statement_timeout",
              "0",
              DURATION,
              "Cancels a statement that runs this long; 0 is never."),
          plain(
              "synchronous_commit",
              "on",
              only(FLAG, "on"),
              "Whether a commit waits until it is durable."),
          reported(
              "TimeZone",
              "UTC",
              SettingRules::timeZone,
              "The zone in which times are read and written."),
          plain(
              "transaction_deferrable",
              "off",
              only(FLAG, "off"),
              "Whether this transaction is deferrable."),
          plain(
              "transaction_isolation",
              "read committed",
              ISOLATION,
              "The isolation level of this transaction."),
          plain("transaction_read_only", "off", FLAG, "Whether this transaction is read-only."),
          plain(
              "xmloption",
              "content",
              oneOf("content", "document"),
              "How XML is read; Sluice has no XML type."));

  private static final Map<String, Setting> BY_KEY =
      ALL.stream().collect(Collectors.toUnmodifiableMap(Setting::key, setting -> setting));

  private KnownSettings() {}

  static @Nullable Setting find(String key) {
    return BY_KEY.get(key);
  }

  private static Setting plain(String name, String initial, Rule rule, String description) {
    return new Setting(name, initial, rule, false, description);
  }

  private static Setting reported(String name, String initial, Rule rule, String description) {
    return new Setting(name, initial, rule, true, description);
  }
}
