package sluice.sqltests.schema;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.stored.StoredForm;

/**
 * What stored documents can hold, as text. Each definition is a heading and its indented members:
 *
 * <ul>
 *   <li>{@code documents}: each {@link Stored} name, and its record
 *   <li>{@code record R}: each component and its type, with {@code ?} if it may be null and {@code
 *       = JSON} if it has a default; or {@code dropped}
 *   <li>{@code union U}: each stored name of a sealed interface's records, and that record
 *   <li>{@code enum E}: each constant
 * </ul>
 *
 * <p>Only the members' names are stored. A heading's name is a label, so two schemas are compared
 * by following their documents, and a class may move or be renamed.
 */
record StoredSchema(Map<String, Map<String, String>> definitions) {
  private static final String DOCUMENTS = "documents";
  private static final String DROPPED = "dropped";
  private static final Pattern MEMBER = Pattern.compile("([^?=]*?)(\\?)?( = .*)?");
  private static final Pattern CONTAINER = Pattern.compile("(list|set|map) of (.*)");

  static StoredSchema of(Map<String, Class<?>> documents) {
    Describer describer = new Describer();
    Map<String, String> members = new TreeMap<>();
    documents.forEach((name, type) -> members.put(name, describer.describe(type)));
    describer.definitions.put(DOCUMENTS, members);
    return new StoredSchema(describer.definitions);
  }

  static StoredSchema parse(String text) {
    Map<String, Map<String, String>> definitions = new TreeMap<>();
    Map<String, String> members = new TreeMap<>();
    for (String line : text.lines().toList()) {
      if (line.startsWith(" ")) {
        String[] parts = line.strip().split(": ", 2);
        members.put(parts[0], parts.length > 1 ? parts[1] : "");
      } else if (!line.isEmpty()) {
        members = new TreeMap<>();
        definitions.put(line, members);
      }
    }
    return new StoredSchema(definitions);
  }

  String text() {
    StringJoiner text = new StringJoiner("\n");
    definitions.forEach(
        (heading, members) -> {
          text.add(heading);
          members.forEach(
              (name, type) -> text.add("  " + name + (type.isEmpty() ? "" : ": " + type)));
          text.add("");
        });
    return text.toString();
  }

  /** Why some document of an older schema cannot be read under this one. */
  List<String> breaks(StoredSchema older) {
    Comparison comparison = new Comparison(older.definitions, definitions);
    comparison.compare(DOCUMENTS, DOCUMENTS, DOCUMENTS);
    return comparison.breaks;
  }

  private static final class Comparison {
    private final Map<String, Map<String, String>> older;
    private final Map<String, Map<String, String>> newer;
    private final Set<List<String>> compared = new HashSet<>();
    private final List<String> breaks = new ArrayList<>();

    Comparison(Map<String, Map<String, String>> older, Map<String, Map<String, String>> newer) {
      this.older = older;
      this.newer = newer;
    }

    void compare(String place, String was, String is) {
      Matcher before = CONTAINER.matcher(was);
      Matcher after = CONTAINER.matcher(is);
      boolean sameSort = was.split(" ")[0].equals(is.split(" ")[0]);
      if (!sameSort) {
        breaks.add("%s was %s, and is %s".formatted(place, was, is));
      } else if (before.matches() && after.matches()) {
        compare(place, before.group(2), after.group(2));
      } else if (older.containsKey(was) && compared.add(List.of(was, is))) {
        compareMembers(was, requireNonNull(older.get(was)), requireNonNull(newer.get(is)));
      }
    }

    private void compareMembers(String heading, Map<String, String> was, Map<String, String> is) {
      was.forEach((name, member) -> compareMember(heading + ": " + name, member, is.get(name)));
      is.forEach(
          (name, member) -> {
            if (heading.startsWith("record ") && !was.containsKey(name) && isRequired(member)) {
              breaks.add("%s: %s is new, and has no @Stored.Default".formatted(heading, name));
            }
          });
    }

    private void compareMember(String place, String was, @Nullable String is) {
      if (is == null) {
        breaks.add(place + " is gone, without @Stored.As or @Stored.Dropped");
      } else if (!is.equals(DROPPED)) {
        Matcher before = parts(was);
        Matcher after = parts(is);
        compare(place, before.group(1), after.group(1));
        // An older document leaves out a null, and lacks what was itself added with a default.
        if (!isRequired(was) && !absence(before).equals(absence(after))) {
          breaks.add(place + " reads differently where it is absent");
        }
      }
    }

    private static boolean isRequired(String member) {
      return !member.equals(DROPPED) && absence(parts(member)).isEmpty();
    }

    private static String absence(Matcher member) {
      return Objects.toString(member.group(2), "") + Objects.toString(member.group(3), "");
    }

    private static Matcher parts(String member) {
      Matcher parts = MEMBER.matcher(member);
      if (!parts.matches()) {
        throw new IllegalArgumentException(member);
      }
      return parts;
    }
  }

  private static final class Describer {
    private static final Map<Type, String> SCALARS =
        Map.of(
            long.class,
            "long",
            Long.class,
            "long",
            int.class,
            "int",
            Integer.class,
            "int",
            boolean.class,
            "boolean",
            Boolean.class,
            "boolean",
            String.class,
            "string");

    private final Map<String, Map<String, String>> definitions = new TreeMap<>();
    private final Map<Class<?>, String> headings = new HashMap<>();

    String describe(Type type) {
      if (type instanceof ParameterizedType generic) {
        Type[] arguments = generic.getActualTypeArguments();
        if (generic.getRawType() == Map.class && arguments[0] == String.class) {
          return "map of " + describe(arguments[1]);
        }
        if (generic.getRawType() == List.class || generic.getRawType() == Set.class) {
          return (generic.getRawType() == List.class ? "list of " : "set of ")
              + describe(arguments[0]);
        }
      } else if (type instanceof Class<?> plain
          && (plain.isEnum() || plain.isRecord() || plain.isSealed())) {
        return headings.containsKey(plain) ? headings.get(plain) : define(plain);
      }
      return requireNonNull(SCALARS.get(type), () -> type + " has no stored form");
    }

    private String define(Class<?> type) {
      String heading =
          (type.isEnum() ? "enum " : type.isRecord() ? "record " : "union ")
              + type.getName().substring(type.getPackageName().length() + 1).replace('$', '.');
      while (definitions.containsKey(heading)) {
        heading += "'";
      }
      Map<String, String> members = new TreeMap<>();
      headings.put(type, heading);
      definitions.put(heading, members);
      if (type.isEnum()) {
        StoredForm.constants(type).keySet().forEach(name -> members.put(name, ""));
      } else if (type.isRecord()) {
        StoredForm.of(type).dropped().forEach(name -> members.put(name, DROPPED));
        StoredForm.of(type).components().forEach(part -> add(members, part.name(), member(part)));
      } else {
        StoredForm.variants(type)
            .forEach(variant -> add(members, StoredForm.of(variant).name(), describe(variant)));
      }
      return heading;
    }

    private String member(StoredForm.Component component) {
      return describe(component.type())
          + (component.nullable() ? "?" : "")
          + (component.fallback() == null ? "" : " = " + component.fallback());
    }

    private static void add(Map<String, String> members, String name, String member) {
      if (members.put(name, member) != null) {
        throw new IllegalArgumentException("two things are stored as " + name);
      }
    }
  }
}
