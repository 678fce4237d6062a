package sluice.values.stored;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The stored form of plans and definitions: JSON with a key for each component of a record that is
 * not null. A record that stands for a sealed interface has its simple name under {@code "is"}.
 *
 * <p>Reading guesses nothing. A key that is unknown, a value of another type, and a missing
 * component that is neither nullable nor has a {@link Stored.Default} are errors.
 */
public final class RecordJson {
  private static final String KIND = "is";
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final int DEEPEST = 100_000;
  private static final ObjectMapper MAPPER =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(DEEPEST)
                      .maxStringLength(Integer.MAX_VALUE)
                      .build())
              .streamWriteConstraints(
                  StreamWriteConstraints.builder().maxNestingDepth(DEEPEST).build())
              .build());

  private RecordJson() {}

  public static byte[] write(Record value) {
    requireGuarded(value.getClass());
    try {
      return MAPPER.writeValueAsBytes(toJson(value));
    } catch (IOException | ReflectiveOperationException cause) {
      throw new IllegalStateException("cannot store a " + value.getClass().getSimpleName(), cause);
    }
  }

  public static <T extends Record> T read(byte[] json, Class<T> type) {
    requireGuarded(type);
    try {
      return type.cast(toRecord(MAPPER.readTree(json), type));
    } catch (IOException | ReflectiveOperationException cause) {
      throw new SqlException(
              SqlState.DATA_CORRUPTED,
              "a stored %s cannot be read: %s"
                  .formatted(
                      type.getSimpleName(),
                      cause instanceof InvocationTargetException
                          ? cause.getCause()
                          : cause.getMessage()))
          .withHint("It is damaged, or a later version of Sluice wrote it.");
    }
  }

  /** The schema's test finds documents by their annotation, so no other may be stored. */
  private static void requireGuarded(Class<?> type) {
    if (!type.isAnnotationPresent(Stored.class)) {
      throw new IllegalArgumentException(type + " is not marked as @Stored");
    }
  }

  private static JsonNode toJson(Object value) throws ReflectiveOperationException {
    if (value instanceof Record record) {
      return toObject(record);
    }
    if (value instanceof Collection<?> items) {
      ArrayNode array = NODES.arrayNode();
      for (Object item : items) {
        array.add(toJson(item));
      }
      return array;
    }
    if (value instanceof Map<?, ?> entries) {
      ObjectNode object = NODES.objectNode();
      for (Map.Entry<?, ?> entry : entries.entrySet()) {
        object.set((String) entry.getKey(), toJson(entry.getValue()));
      }
      return object;
    }
    if (value instanceof Long || value instanceof Integer) {
      return NODES.numberNode(((Number) value).longValue());
    }
    if (value instanceof Boolean flag) {
      return NODES.booleanNode(flag);
    }
    return NODES.textNode(
        value instanceof Enum<?> constant ? StoredForm.nameOf(constant) : (String) value);
  }

  private static JsonNode toObject(Record value) throws ReflectiveOperationException {
    StoredForm shape = StoredForm.of(value.getClass());
    ObjectNode object = NODES.objectNode();
    if (value.getClass().getInterfaces().length > 0) {
      object.put(KIND, shape.name());
    }
    for (StoredForm.Component component : shape.components()) {
      Object part = component.accessor().invoke(value);
      if (part != null) {
        object.set(component.name(), toJson(part));
      } else if (!component.nullable()) {
        throw new IllegalStateException(shape.name() + "." + component.name() + " is null");
      } else if (component.fallback() != null) {
        object.putNull(component.name());
      }
    }
    return object;
  }

  private static Object fromJson(JsonNode json, Type type)
      throws IOException, ReflectiveOperationException {
    if (type instanceof ParameterizedType generic) {
      return toCollection(json, generic);
    }
    Class<?> plain = (Class<?>) type;
    if (plain == long.class || plain == Long.class) {
      return expect(json, json.isIntegralNumber() && json.canConvertToLong(), "a long").asLong();
    }
    if (plain == int.class || plain == Integer.class) {
      return expect(json, json.isIntegralNumber() && json.canConvertToInt(), "an int").asInt();
    }
    if (plain == boolean.class || plain == Boolean.class) {
      return expect(json, json.isBoolean(), "a boolean").asBoolean();
    }
    if (plain == String.class) {
      return expect(json, json.isTextual(), "a string").asText();
    }
    if (plain.isEnum()) {
      Object constant = StoredForm.constants(plain).get(json.asText());
      if (constant == null) {
        throw new IOException(json + " is no " + plain.getSimpleName());
      }
      return constant;
    }
    return toRecord(json, plain);
  }

  private static Object toCollection(JsonNode json, ParameterizedType type)
      throws IOException, ReflectiveOperationException {
    Type[] arguments = type.getActualTypeArguments();
    if (type.getRawType() == Map.class) {
      Map<String, Object> entries = new LinkedHashMap<>();
      for (var entry : expect(json, json.isObject(), "an object").properties()) {
        entries.put(entry.getKey(), fromJson(entry.getValue(), arguments[1]));
      }
      return Collections.unmodifiableMap(entries);
    }
    List<Object> items = new ArrayList<>();
    for (JsonNode item : expect(json, json.isArray(), "an array")) {
      items.add(fromJson(item, arguments[0]));
    }
    return type.getRawType() == Set.class
        ? Collections.unmodifiableSet(new LinkedHashSet<>(items))
        : Collections.unmodifiableList(items);
  }

  private static Object toRecord(JsonNode json, Class<?> declared)
      throws IOException, ReflectiveOperationException {
    StoredForm shape = shapeOf(expect(json, json.isObject(), "an object"), declared);
    for (var entry : json.properties()) {
      String key = entry.getKey();
      if (!key.equals(KIND)
          && !shape.dropped().contains(key)
          && shape.components().stream().noneMatch(component -> component.name().equals(key))) {
        throw new IOException("%s has an unknown component \"%s\"".formatted(shape.name(), key));
      }
    }
    @Nullable Object[] parts = new Object[shape.components().size()];
    for (int i = 0; i < parts.length; i++) {
      StoredForm.Component component = shape.components().get(i);
      JsonNode part = json.get(component.name());
      if (part == null && component.fallback() != null) {
        part = MAPPER.readTree(component.fallback());
      }
      if (part != null && !part.isNull()) {
        parts[i] = fromJson(part, component.type());
      } else if (!component.nullable()) {
        throw new IOException(
            "%s lacks its component \"%s\"".formatted(shape.name(), component.name()));
      }
    }
    return shape.constructor().newInstance(parts);
  }

  private static StoredForm shapeOf(JsonNode json, Class<?> declared) throws IOException {
    if (declared.isRecord()) {
      return StoredForm.of(declared);
    }
    String kind = json.path(KIND).asText();
    return StoredForm.variants(declared)
        .map(StoredForm::of)
        .filter(shape -> shape.name().equals(kind))
        .findAny()
        .orElseThrow(
            () -> new IOException("\"%s\" is no %s".formatted(kind, declared.getSimpleName())));
  }

  private static JsonNode expect(JsonNode json, boolean fits, String wanted) throws IOException {
    if (!fits) {
      throw new IOException(
          "expected %s, but found %s"
              .formatted(wanted, json.getNodeType().name().toLowerCase(Locale.ROOT)));
    }
    return json;
  }
}
