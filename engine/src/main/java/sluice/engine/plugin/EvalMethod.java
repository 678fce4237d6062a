package sluice.engine.plugin;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sluice.api.TypeInformation;
import sluice.api.mapping.MappingException;
import sluice.values.Lists;
import sluice.values.type.SqlType;

/** One overload of a scalar function. */
public final class EvalMethod {
  final List<Class<?>> declared;
  final TypeInformation<?> result;

  /** Takes the instance and an array of the arguments. */
  final MethodHandle handle;

  private final List<TypeInformation<?>> parameters;

  private final boolean variadic;

  private EvalMethod(Method method, TypeInformation<?> owner) throws IllegalAccessException {
    declared = List.of(method.getParameterTypes());
    parameters =
        Arrays.stream(method.getGenericParameterTypes())
            .<TypeInformation<?>>map(owner::resolve)
            .toList();
    result = owner.resolve(method.getGenericReturnType());
    for (TypeInformation<?> type : Lists.concat(parameters, List.of(result))) {
      if (JavaValues.sqlType(type) == null) {
        throw new MappingException(
            signature() + " takes or returns " + type + ", which no column can hold");
      }
    }
    method.setAccessible(true);
    variadic = method.isVarArgs();
    MethodHandle direct = MethodHandles.lookup().unreflect(method).asFixedArity();
    handle =
        (Modifier.isStatic(method.getModifiers())
                ? MethodHandles.dropArguments(direct, 0, Object.class)
                : direct)
            .asSpreader(Object[].class, declared.size())
            .asType(MethodType.methodType(Object.class, Object.class, Object[].class));
  }

  static List<EvalMethod> allOf(Class<?> type) {
    TypeInformation<?> owner = TypeInformation.of(type);
    List<EvalMethod> found = new ArrayList<>();
    for (Method method : type.getMethods()) {
      if (method.getName().equals("eval") && !standsForAnother(method)) {
        try {
          found.add(new EvalMethod(method, owner));
        } catch (IllegalAccessException closed) {
          throw new MappingException(method + " cannot be called");
        }
      }
    }
    found.sort(Comparator.comparing(EvalMethod::signature));
    return found;
  }

  /**
   * The compiler adds a bridge beside a method that narrows a generic one, but also alone, to make
   * an inherited one public.
   */
  private static boolean standsForAnother(Method method) {
    return method.isBridge()
        && Arrays.stream(method.getDeclaringClass().getDeclaredMethods())
            .anyMatch(
                other ->
                    !other.isBridge()
                        && other.getName().equals(method.getName())
                        && other.getParameterCount() == method.getParameterCount()
                        && IntStream.range(0, other.getParameterCount())
                            .allMatch(
                                i ->
                                    method.getParameterTypes()[i].isAssignableFrom(
                                        other.getParameterTypes()[i])));
  }

  public List<TypeInformation<?>> parameters() {
    return parameters;
  }

  /** Whether its last parameter is an array that takes any number of arguments. */
  public boolean isVariadic() {
    return variadic && declared.get(declared.size() - 1) != byte[].class;
  }

  public SqlType resultType() {
    return requireNonNull(JavaValues.sqlType(result));
  }

  /** The name under which plans store it, as in {@code eval(String, int)}. */
  public String signature() {
    return declared.stream()
        .map(Class::getSimpleName)
        .collect(Collectors.joining(", ", "eval(", ")"));
  }
}
