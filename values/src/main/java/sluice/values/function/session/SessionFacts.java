package sluice.values.function.session;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What SQL may ask about its own session. */
public interface SessionFacts {
  /** A setting and its value in this session. */
  record Setting(String name, String value, String initial, String description) {}

  /** The OID of the first user, who owns all that is built in. */
  long USER_OID = 10;

  String user();

  String database();

  int processId();

  /** The value of a setting, or null if there is no such setting. */
  @Nullable String setting(String name);

  /** Changes a setting as {@code SET} does; null resets it. */
  void set(String name, @Nullable String value, boolean local);

  List<Setting> settings();
}
