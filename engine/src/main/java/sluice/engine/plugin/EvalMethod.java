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
import sluice.api.TypeInformation;
import sluice.api.mapping.Generics;
import sluice.api.mapping.MappingException;
import sluice.engine.plan.Plan;
import sluice.engine.type.SqlType;

/** One overload of a scalar function. */
public final class EvalMethod {
  final List<Class<?>> declared;
  final TypeInformation<?> result;

  /** Takes the instance and an array of the arguments. */
  final MethodHandle handle;

  private final List<TypeInformation<?>> parameters;

  private EvalMethod(Method method, Generics generics) throws IllegalAccessException {
    declared = List.of(method.getParameterTypes());
    parameters =
        Arrays.stream(method.getGenericParameterTypes())
            .<TypeInformation<?>>map(generics::resolve)
            .toList();
    result = generics.resolve(method.getGenericReturnType());
    for (TypeInformation<?> type : Plan.concat(parameters, List.of(result))) {
      if (JavaValues.sqlType(type) == null) {
        throw new MappingException(
            signature() + " takes or returns " + type + ", which no column can hold");
      }
    }
    method.setAccessible(true);
    handle =
        MethodHandles.lookup()
            .unreflect(method)
            .asFixedArity()
            .asSpreader(Object[].class, declared.size())
            .asType(MethodType.methodType(Object.class, Object.class, Object[].class));
  }

  static List<EvalMethod> allOf(Class<?> type) {
    Generics generics = new Generics(TypeInformation.of(type));
    List<EvalMethod> found = new ArrayList<>();
    for (Method method : type.getMethods()) {
      if (method.getName().equals("eval")
          && (!method.isBridge() || !Modifier.isPublic(type.getSuperclass().getModifiers()))) {
        try {
          found.add(new EvalMethod(method, generics));
        } catch (IllegalAccessException closed) {
          throw new MappingException(method + " cannot be called");
        }
      }
    }
    found.sort(Comparator.comparing(EvalMethod::signature));
    return found;
  }

  public List<TypeInformation<?>> parameters() {
    return parameters;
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
