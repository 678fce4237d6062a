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
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The stored form of plans and definitions: JSON with a key for each component of a record. A
 * record that stands for a sealed interface has its simple name under {@code "is"}. A component
 * that is absent reads as null, zero or empty, so one can be added later.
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

  private static final ClassValue<List<RecordComponent>> COMPONENTS =
      new ClassValue<>() {
        @Override
        protected List<RecordComponent> computeValue(Class<?> type) {
          return List.of(type.getRecordComponents());
        }
      };

  private RecordJson() {}

  /** A record's components, which the JDK would look up afresh each time. */
  public static List<RecordComponent> components(Class<?> record) {
    return COMPONENTS.get(record);
  }

  public static byte[] write(Record value) {
    try {
      return MAPPER.writeValueAsBytes(toJson(value));
    } catch (IOException | ReflectiveOperationException cause) {
      throw new IllegalStateException("cannot store a " + value.getClass().getSimpleName(), cause);
    }
  }

  public static <T extends Record> T read(byte[] json, Class<T> type) {
    try {
      return type.cast(toRecord(MAPPER.readTree(json), type));
    } catch (IOException | ReflectiveOperationException | IllegalArgumentException cause) {
      throw new SqlException(
          SqlState.DATA_CORRUPTED,
          "a stored " + type.getSimpleName() + " cannot be read: " + cause);
    }
  }

  private static JsonNode toJson(Object value) throws ReflectiveOperationException {
    if (value instanceof Record) {
      ObjectNode object = NODES.objectNode();
      if (value.getClass().getInterfaces().length > 0) {
        object.put(KIND, value.getClass().getSimpleName());
      }
      for (RecordComponent component : components(value.getClass())) {
        Object part = component.getAccessor().invoke(value);
        if (part != null) {
          object.set(component.getName(), toJson(part));
        }
      }
      return object;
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
    return NODES.textNode(value instanceof Enum<?> constant ? constant.name() : (String) value);
  }

  private static @Nullable Object fromJson(JsonNode json, Type type)
      throws ReflectiveOperationException {
    if (type instanceof ParameterizedType generic) {
      return toCollection(json, generic);
    }
    Class<?> plain = (Class<?>) type;
    if (plain == long.class || plain == Long.class) {
      return json.asLong();
    }
    if (plain == int.class || plain == Integer.class) {
      return json.asInt();
    }
    if (plain == boolean.class) {
      return json.asBoolean();
    }
    if (json.isMissingNode()) {
      return null;
    }
    if (plain.isEnum()) {
      return plain.getField(json.asText()).get(null);
    }
    return plain == String.class ? json.asText() : toRecord(json, plain);
  }

  private static Object toCollection(JsonNode json, ParameterizedType type)
      throws ReflectiveOperationException {
    Type[] arguments = type.getActualTypeArguments();
    if (type.getRawType() == Map.class) {
      Map<String, @Nullable Object> entries = new LinkedHashMap<>();
      for (Map.Entry<String, JsonNode> entry : json.properties()) {
        entries.put(entry.getKey(), fromJson(entry.getValue(), arguments[1]));
      }
      return Collections.unmodifiableMap(entries);
    }
    List<@Nullable Object> items = new ArrayList<>();
    for (JsonNode item : json) {
      items.add(fromJson(item, arguments[0]));
    }
    return type.getRawType() == Set.class
        ? Collections.unmodifiableSet(new LinkedHashSet<>(items))
        : Collections.unmodifiableList(items);
  }

  private static Object toRecord(JsonNode json, Class<?> declared)
      throws ReflectiveOperationException {
    String kind = json.path(KIND).asText();
    Class<?> type =
        declared.isRecord()
            ? declared
            : records(declared)
                .filter(candidate -> candidate.getSimpleName().equals(kind))
                .findAny()
                .orElseThrow(() -> new ClassNotFoundException(kind));
    List<RecordComponent> components = components(type);
    @Nullable Object[] parts = new Object[components.size()];
    for (int i = 0; i < parts.length; i++) {
      parts[i] =
          fromJson(json.path(components.get(i).getName()), components.get(i).getGenericType());
    }
    return type.getDeclaredConstructor(
            components.stream().map(RecordComponent::getType).toArray(Class<?>[]::new))
        .newInstance(parts);
  }

  private static Stream<Class<?>> records(Class<?> type) {
    return type.isRecord()
        ? Stream.of(type)
        : Arrays.stream(type.getPermittedSubclasses()).flatMap(RecordJson::records);
  }
}
