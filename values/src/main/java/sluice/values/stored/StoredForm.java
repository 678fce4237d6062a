package sluice.values.stored;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a record is stored, as its declaration and its {@link Stored} annotations say.
 *
 * @param name what tells it from the other records of a sealed interface
 * @param dropped the keys that older documents may have, and that mean nothing
 */
public record StoredForm(
    String name, List<Component> components, Set<String> dropped, Constructor<?> constructor) {
  private static final ClassValue<StoredForm> SHAPES =
      new ClassValue<>() {
        @Override
        protected StoredForm computeValue(Class<?> type) {
          return inspect(type);
        }
      };

  /**
   * One component of a record.
   *
   * @param fallback the JSON of its declared default
   */
  public record Component(
      String name, Type type, boolean nullable, @Nullable String fallback, Method accessor) {}

  public static StoredForm of(Class<?> record) {
    return SHAPES.get(record);
  }

  /** The records that a sealed interface stands for. */
  public static Stream<Class<?>> variants(Class<?> type) {
    return type.isRecord()
        ? Stream.of(type)
        : Stream.of(type.getPermittedSubclasses()).flatMap(StoredForm::variants).distinct();
  }

  /** The constants of an enum, by their stored names. */
  public static Map<String, Object> constants(Class<?> type) {
    Map<String, Object> constants = new LinkedHashMap<>();
    for (Object constant : type.getEnumConstants()) {
      constants.put(nameOf((Enum<?>) constant), constant);
    }
    return constants;
  }

  /** The stored name of an enum constant. */
  public static String nameOf(Enum<?> constant) {
    try {
      Field field = constant.getDeclaringClass().getField(constant.name());
      return storedName(field, constant.name());
    } catch (NoSuchFieldException cause) {
      throw new IllegalStateException(cause);
    }
  }

  private static StoredForm inspect(Class<?> type) {
    RecordComponent[] declared = type.getRecordComponents();
    Stored.Dropped dropped = type.getAnnotation(Stored.Dropped.class);
    try {
      return new StoredForm(
          storedName(type, type.getSimpleName()),
          Stream.of(declared).map(StoredForm::component).toList(),
          dropped == null ? Set.of() : Set.of(dropped.value()),
          type.getDeclaredConstructor(
              Stream.of(declared).map(RecordComponent::getType).toArray(Class<?>[]::new)));
    } catch (NoSuchMethodException cause) {
      throw new IllegalStateException(cause);
    }
  }

  private static Component component(RecordComponent declared) {
    Stored.Default fallback = declared.getAnnotation(Stored.Default.class);
    return new Component(
        storedName(declared, declared.getName()),
        declared.getGenericType(),
        declared.getAnnotatedType().isAnnotationPresent(Nullable.class),
        fallback == null ? null : fallback.value(),
        declared.getAccessor());
  }

  private static String storedName(AnnotatedElement element, String inJava) {
    Stored.As name = element.getAnnotation(Stored.As.class);
    return name == null ? inJava : name.value();
  }
}
