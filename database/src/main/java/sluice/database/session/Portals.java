package sluice.database.session;

import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A session's open portals and cursors. The empty name can be used again at once. */
final class Portals {
  private static final int LIMIT = 1000;

  private record Entry(Portal portal, long number) {}

  private final Map<String, Entry> byName = new HashMap<>();
  private long opened;

  void add(String name, Portal portal) {
    if (name.isEmpty()) {
      close(name);
    } else if (byName.containsKey(name)) {
      throw new SqlException(SqlState.DUPLICATE_CURSOR, "cursor \"" + name + "\" already exists");
    } else if (byName.size() - (byName.containsKey("") ? 1 : 0) >= LIMIT) {
      throw new SqlException(
              SqlState.PROGRAM_LIMIT_EXCEEDED,
              "a session can have at most " + LIMIT + " open cursors and portals")
          .withHint("Close those that you have finished with.");
    }
    byName.put(name, new Entry(portal, opened++));
  }

  @Nullable Portal find(String name) {
    Entry entry = byName.get(name);
    return entry == null ? null : entry.portal();
  }

  /** The noun is the client's word for it: portal or cursor. */
  Portal get(String noun, String name) {
    Portal portal = find(name);
    if (portal == null) {
      throw new SqlException(
          SqlState.INVALID_CURSOR_NAME, noun + " \"" + name + "\" does not exist");
    }
    return portal;
  }

  void close(String name) {
    Entry entry = byName.remove(name);
    if (entry != null) {
      entry.portal().close();
    }
  }

  /** A point that {@link #closeSince} can go back to. */
  long mark() {
    return opened;
  }

  void closeSince(long mark) {
    closeIf(entry -> entry.number() >= mark);
  }

  void closeUnheld() {
    closeIf(entry -> !entry.portal().isHeld());
  }

  void closeAll() {
    closeSince(0);
  }

  private void closeIf(Predicate<Entry> test) {
    for (Iterator<Entry> entries = byName.values().iterator(); entries.hasNext(); ) {
      Entry entry = entries.next();
      if (test.test(entry)) {
        entries.remove();
        entry.portal().close();
      }
    }
  }
}
