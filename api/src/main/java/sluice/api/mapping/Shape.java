package sluice.api.mapping;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.api.TypeInformation;

/**
 * The fields of a record or a plain class: all that are neither static nor transient, those of a
 * superclass first.
 */
public final class Shape {
  private static final Pattern WORD_START =
      Pattern.compile("(?<=[\\p{Ll}\\d])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll})");

  private final TypeInformation<?> type;
  private final List<Property> properties = new ArrayList<>();
  private final List<MethodHandle> setters = new ArrayList<>();
  private final @Nullable Function<@Nullable Object[], Object> constructor;

  /** One field. */
  public record Property(
      String name,
      TypeInformation<?> type,
      boolean primitive,
      Function<Object, @Nullable Object> getter) {
    /** The name in snake case. */
    public String column() {
      return WORD_START.matcher(name).replaceAll("_").toLowerCase(Locale.ROOT);
    }
  }

  public Shape(TypeInformation<?> type) {
    this.type = type;
    Class<?> owner = type.getTypeClass();
    if (owner == Object.class) {
      throw new MappingException("a type is left open or is Object; name a class, or use Row");
    }
    if (Modifier.isAbstract(owner.getModifiers()) || owner.getName().startsWith("java.")) {
      throw new MappingException(type + " is neither a value, a record nor a plain class");
    }
    List<Field> fields = fields(owner);
    try {
      for (Field field : fields) {
        add(field, type);
      }
      constructor = constructor(owner, fields.stream().<Class<?>>map(Field::getType).toList());
    } catch (IllegalAccessException | InaccessibleObjectException closed) {
      throw new MappingException(
          "the fields of " + type + " cannot be reached: " + closed.getMessage());
    }
  }

  public List<Property> properties() {
    return properties;
  }

  /**
   * Makes objects from a value for each property. Fails at once if the class has no constructor for
   * that.
   */
  public Function<@Nullable Object[], Object> maker() {
    Function<@Nullable Object[], Object> make = constructor;
    if (make == null) {
      throw new MappingException(
          type
              + " needs a constructor without parameters, or one that takes its fields in order; a nested class must be static");
    }
    MethodHandle[] set = setters.toArray(MethodHandle[]::new);
    return values -> {
      Object made = make.apply(values);
      try {
        for (int i = 0; i < set.length; i++) {
          set[i].invokeExact(made, values[i]);
        }
      } catch (Throwable cause) {
        throw Handles.unchecked(cause);
      }
      return made;
    };
  }

  private void add(Field field, TypeInformation<?> type) throws IllegalAccessException {
    field.setAccessible(true);
    MethodHandle get =
        MethodHandles.lookup().unreflectGetter(field).asType(MethodType.genericMethodType(1));
    properties.add(
        new Property(
            field.getName(),
            type.resolve(field.getGenericType()),
            field.getType().isPrimitive(),
            owner -> {
              try {
                return (Object) get.invokeExact(owner);
              } catch (Throwable cause) {
                throw Handles.unchecked(cause);
              }
            }));
    if (!field.getDeclaringClass().isRecord()) {
      setters.add(
          MethodHandles.lookup()
              .unreflectSetter(field)
              .asType(MethodType.methodType(void.class, Object.class, Object.class)));
    }
  }

  private static @Nullable Function<@Nullable Object[], Object> constructor(
      Class<?> owner, List<Class<?>> fields) throws IllegalAccessException {
    Function<@Nullable Object[], Object> whole = null;
    for (Constructor<?> candidate : owner.getDeclaredConstructors()) {
      if (candidate.getParameterCount() == 0 && !owner.isRecord()) {
        Function<@Nullable Object[], Object> empty = Handles.of(candidate);
        Object[] none = {};
        return values -> empty.apply(none);
      }
      if (List.of(candidate.getParameterTypes()).equals(fields)) {
        whole = Handles.of(candidate);
      }
    }
    return whole;
  }

  private static List<Field> fields(Class<?> owner) {
    List<Field> fields =
        owner.getSuperclass() == null ? new ArrayList<>() : fields(owner.getSuperclass());
    Arrays.stream(owner.getDeclaredFields())
        .filter(
            field ->
                !field.isSynthetic()
                    && (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
        .forEach(fields::add);
    return fields;
  }
}
