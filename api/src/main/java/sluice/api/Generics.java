package sluice.api;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the type arguments that classes give their superclasses. One that is left open is {@code
 * Object}.
 */
final class Generics {
  static final TypeInformation<?> OPEN = TypeInformation.of(Object.class);

  private final Map<Type, TypeInformation<?>> bound = new HashMap<>();

  /** The arguments of a type and of all its superclasses. */
  Generics(TypeInformation<?> type) {
    TypeInformation<?> level = type;
    while (true) {
      TypeVariable<?>[] variables = level.getTypeClass().getTypeParameters();
      for (int i = 0; i < Math.min(variables.length, level.getArguments().size()); i++) {
        bound.put(variables[i], level.getArguments().get(i));
      }
      Type parent = level.getTypeClass().getGenericSuperclass();
      if (parent == null) {
        return;
      }
      level = resolve(parent);
    }
  }

  /** The first argument that a class gives a superclass. */
  @SuppressWarnings("unchecked")
  static <T> TypeInformation<T> argumentOf(Class<?> subclass, Class<?> parent) {
    return (TypeInformation<T>)
        new Generics(TypeInformation.of(subclass)).resolve(parent.getTypeParameters()[0]);
  }

  TypeInformation<?> resolve(Type type) {
    if (type instanceof Class<?> plain) {
      return TypeInformation.of(plain);
    }
    if (type instanceof ParameterizedType generic) {
      return TypeInformation.of(
          (Class<?>) generic.getRawType(),
          Arrays.stream(generic.getActualTypeArguments())
              .<TypeInformation<?>>map(this::resolve)
              .toList());
    }
    if (type instanceof GenericArrayType array) {
      TypeInformation<?> element = resolve(array.getGenericComponentType());
      return TypeInformation.of(element.getTypeClass().arrayType(), List.of(element));
    }
    return type instanceof WildcardType wildcard
        ? resolve(wildcard.getUpperBounds()[0])
        : bound.getOrDefault(type, OPEN);
  }
}
