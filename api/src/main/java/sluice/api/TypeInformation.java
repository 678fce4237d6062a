package sluice.api;

import java.lang.invoke.MethodType;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A Java type with its type arguments. A primitive type is the same as its box. */
public final class TypeInformation<T> {
  private final Class<T> type;
  private final List<TypeInformation<?>> arguments;
  private final List<String> fieldNames;

  @SuppressWarnings("unchecked")
  TypeInformation(Class<?> type, List<TypeInformation<?>> arguments, List<String> fieldNames) {
    this.type = (Class<T>) MethodType.methodType(type).wrap().returnType();
    this.arguments = List.copyOf(arguments);
    this.fieldNames = List.copyOf(fieldNames);
  }

  public static <T> TypeInformation<T> of(Class<T> type) {
    return of(type, type.isArray() ? List.of(of(type.getComponentType())) : List.of());
  }

  public static <T> TypeInformation<T> of(TypeHint<T> hint) {
    return hint.getTypeInfo();
  }

  /** A generic class with its arguments, or an array with the type of its elements. */
  public static <T> TypeInformation<T> of(Class<?> type, List<TypeInformation<?>> arguments) {
    return new TypeInformation<>(type, arguments, List.of());
  }

  public Class<T> getTypeClass() {
    return type;
  }

  /** The type arguments, an array's element type, or the types of a {@link Row}'s fields. */
  public List<TypeInformation<?>> getArguments() {
    return arguments;
  }

  /** The argument at a position, or {@code Object} if there is none. */
  public TypeInformation<?> getArgument(int position) {
    return position < arguments.size() ? arguments.get(position) : Generics.OPEN;
  }

  /**
   * What the declared type of a field or a parameter stands for in this type, which may have
   * inherited it. A type variable that is left open is {@code Object}.
   */
  public TypeInformation<?> resolve(Type declared) {
    return new Generics(this).resolve(declared);
  }

  /** The names of a {@link Row}'s fields, if they are declared. */
  public List<String> getFieldNames() {
    return fieldNames;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TypeInformation<?> that
        && type == that.type
        && arguments.equals(that.arguments)
        && fieldNames.equals(that.fieldNames);
  }

  @Override
  public int hashCode() {
    return Objects.hash(type, arguments, fieldNames);
  }

  @Override
  public String toString() {
    return type.getSimpleName()
        + (arguments.isEmpty() || type.isArray()
            ? ""
            : arguments.stream().map(Object::toString).collect(Collectors.joining(", ", "<", ">")));
  }
}
