package sluice.api.mapping;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Calls users' constructors through method handles. */
final class Handles {
  private Handles() {}

  /** A constructor that takes its arguments as an array. */
  static Function<@Nullable Object[], Object> of(Constructor<?> constructor)
      throws IllegalAccessException {
    constructor.setAccessible(true);
    MethodHandle spread =
        MethodHandles.lookup()
            .unreflectConstructor(constructor)
            .asFixedArity()
            .asSpreader(Object[].class, constructor.getParameterCount())
            .asType(MethodType.methodType(Object.class, Object[].class));
    return values -> {
      try {
        return (Object) spread.invokeExact(values);
      } catch (Throwable cause) {
        throw unchecked(cause);
      }
    };
  }

  static RuntimeException unchecked(Throwable cause) {
    if (cause instanceof Error error) {
      throw error;
    }
    return cause instanceof RuntimeException failure ? failure : new IllegalStateException(cause);
  }
}
