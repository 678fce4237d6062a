package sluice.api.mapping;

import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.api.TypeInformation;

/** Arrays, collections and maps, by their declared types. */
public final class Containers {
  private static final List<Class<?>> USUAL =
      List.of(
          ArrayList.class,
          LinkedHashSet.class,
          TreeSet.class,
          LinkedList.class,
          LinkedHashMap.class,
          TreeMap.class);

  private Containers() {}

  /** Whether the type is a collection, or an array other than of bytes. */
  public static boolean isSequence(TypeInformation<?> type) {
    Class<?> declared = type.getTypeClass();
    return declared.isArray()
        ? declared != byte[].class
        : Collection.class.isAssignableFrom(declared);
  }

  public static Collection<?> elements(Object sequence) {
    return sequence instanceof Collection<?> collection
        ? collection
        : IntStream.range(0, Array.getLength(sequence))
            .mapToObj(i -> Array.get(sequence, i))
            .toList();
  }

  /** Makes a sequence of the type from its elements. */
  @SuppressWarnings("unchecked")
  public static Function<List<@Nullable Object>, Object> sequences(TypeInformation<?> type) {
    Class<?> component = type.getTypeClass().getComponentType();
    if (component == null) {
      Supplier<Object> empty = empty(type);
      return elements -> {
        Collection<@Nullable Object> made = (Collection<@Nullable Object>) empty.get();
        made.addAll(elements);
        return made;
      };
    }
    return elements -> {
      Object array = Array.newInstance(component, elements.size());
      for (int i = 0; i < elements.size(); i++) {
        if (elements.get(i) == null && component.isPrimitive()) {
          throw new MappingException(type + " cannot hold NULL");
        }
        Array.set(array, i, elements.get(i));
      }
      return array;
    };
  }

  /** Makes empty collections or maps of the type. */
  public static Supplier<Object> empty(TypeInformation<?> type) {
    Class<?> declared = type.getTypeClass();
    Class<?> chosen =
        Modifier.isAbstract(declared.getModifiers())
            ? USUAL.stream().filter(declared::isAssignableFrom).findFirst().orElse(declared)
            : declared;
    try {
      Function<@Nullable Object[], Object> make = Handles.of(chosen.getConstructor());
      Object[] none = {};
      return () -> make.apply(none);
    } catch (ReflectiveOperationException missing) {
      throw new MappingException(type + " needs a public constructor without parameters");
    }
  }
}
