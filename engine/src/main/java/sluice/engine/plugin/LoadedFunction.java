package sluice.engine.plugin;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;
import sluice.api.AbstractRichFunction;
import sluice.api.ScalarFunction;
import sluice.api.mapping.MappingException;
import sluice.api.runtime.FunctionType;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;

/** A function's class, checked: either a process function or a scalar one. */
public final class LoadedFunction {
  private final JavaFunction definition;
  private final ClassLoader loader;
  private final Class<?> type;
  private final @Nullable FunctionType process;
  private final List<EvalMethod> overloads;
  private final boolean deterministic;

  /** The opened instances of a scalar function that no thread is calling. */
  private final Deque<ScalarFunction> idle = new ConcurrentLinkedDeque<>();

  LoadedFunction(JavaFunction definition, ClassLoader loader) {
    this.definition = definition;
    this.loader = loader;
    try {
      type = Class.forName(definition.className(), false, loader);
      if (!ScalarFunction.class.isAssignableFrom(type) && FunctionType.Sort.of(type).isEmpty()) {
        throw invalid(
            "extends neither ScalarFunction nor one of the six process functions of sluice.api");
      }
      Object sample = newInstance();
      process = sample instanceof AbstractRichFunction function ? FunctionType.of(function) : null;
      overloads = process == null ? EvalMethod.allOf(type) : List.of();
      deterministic = !(sample instanceof ScalarFunction scalar) || scalar.isDeterministic();
      if (process != null) {
        Layouts.check(process);
      } else if (overloads.isEmpty()) {
        throw invalid("has no public method named eval");
      }
    } catch (ClassNotFoundException missing) {
      throw new SqlException(
              SqlState.UNDEFINED_OBJECT,
              "jar \"%s\" has no class \"%s\"".formatted(definition.jar(), definition.className()))
          .withHint("Give the full name; a nested class is written com.example.Outer$Inner.");
    } catch (MappingException misfit) {
      throw misfit(misfit);
    } catch (SqlException refusal) {
      throw refusal;
    } catch (LinkageError | RuntimeException broken) {
      throw invalid("cannot be loaded: " + Faults.text(broken))
          .withHint(
              "Its jar must hold every library that it uses, apart from sluice-api, and it must import sluice.api in place of Flink.");
    }
  }

  public JavaFunction definition() {
    return definition;
  }

  /** Null if it is a scalar function. */
  public @Nullable FunctionType process() {
    return process;
  }

  public List<EvalMethod> overloads() {
    return overloads;
  }

  public boolean isDeterministic() {
    return deterministic;
  }

  /** The error for a Java type that does not fit its columns. */
  public SqlException misfit(MappingException cause) {
    return new SqlException(
        SqlState.DATATYPE_MISMATCH, definition.describe() + ": " + cause.getMessage());
  }

  ClassLoader loader() {
    return loader;
  }

  public Object newInstance() {
    try {
      if (Modifier.isAbstract(type.getModifiers())) {
        throw invalid("is abstract");
      }
      var constructor = type.getDeclaredConstructor();
      constructor.setAccessible(true);
      return constructor.newInstance();
    } catch (InvocationTargetException thrown) {
      throw invalid("failed in its constructor: " + Faults.text(requireNonNull(thrown.getCause())));
    } catch (ReflectiveOperationException missing) {
      throw invalid("has no constructor without parameters")
          .withHint(
              "Add one, or a subclass that passes the arguments. A nested class must be static.");
    }
  }

  /** An opened instance of a scalar function, for one thread until it is given back. */
  ScalarFunction borrow() {
    ScalarFunction instance = idle.pollFirst();
    if (instance == null) {
      try {
        instance = (ScalarFunction) newInstance();
        instance.open(() -> loader);
      } catch (Exception | LinkageError failure) {
        throw Faults.cannotStart(definition, failure);
      }
    }
    return instance;
  }

  void giveBack(ScalarFunction instance) {
    idle.addFirst(instance);
  }

  void close() {
    for (ScalarFunction instance = idle.pollFirst();
        instance != null;
        instance = idle.pollFirst()) {
      Faults.closing(definition, instance::close);
    }
  }

  private SqlException invalid(String fault) {
    return new SqlException(
        SqlState.INVALID_FUNCTION_DEFINITION, "class " + definition.className() + " " + fault);
  }
}
