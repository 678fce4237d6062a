package sluice.database.session;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import sluice.planner.Planner;
import sluice.values.type.SqlType;

/**
 * The statements that a session has sent lately, by their text, so that repeating one skips parsing
 * and binding.
 */
final class TemplateCache {
  /** The most text that is kept. Plans take memory roughly in proportion to their text. */
  private static final int CAPACITY_CHARACTERS = 32 << 10;

  private static final int LONGEST_TEXT = CAPACITY_CHARACTERS / 4;

  /** Literals that read the clock when they are bound. */
  private static final Pattern RELATIVE_TIME =
      Pattern.compile("(?i)'[^']*\\b(now|today|tomorrow|yesterday)\\b");

  private record Key(String sql, List<SqlType> declaredTypes) {}

  private final Map<Key, List<Template>> recent = new LinkedHashMap<>(16, 0.75f, true);
  private int characters;

  /** The statements of a string. */
  List<Template> parse(String sql, List<SqlType> declaredTypes) {
    Key key = new Key(sql, declaredTypes);
    boolean cacheable = sql.length() <= LONGEST_TEXT;
    List<Template> templates = cacheable ? recent.get(key) : null;
    if (templates == null) {
      templates =
          Planner.parse(sql).stream().map(parsed -> new Template(parsed, declaredTypes)).toList();
      if (cacheable && !RELATIVE_TIME.matcher(sql).find()) {
        remember(key, templates);
      }
    }
    return templates;
  }

  private void remember(Key key, List<Template> templates) {
    recent.put(key, templates);
    characters += key.sql().length();
    Iterator<Key> oldest = recent.keySet().iterator();
    while (characters > CAPACITY_CHARACTERS) {
      characters -= oldest.next().sql().length();
      oldest.remove();
    }
  }
}
