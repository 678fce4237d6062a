package sluice.values.resolve;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sluice.values.expression.Constants;
import sluice.values.expression.Environment;
import sluice.values.function.Memo;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;

/** The rows of one call of a set-returning function. */
final class SetCall implements Iterator<@Nullable Object[]> {
  private final Iterator<?> values;
  private final boolean oneColumn;

  private SetCall(Iterator<?> values, boolean oneColumn) {
    this.values = values;
    this.oneColumn = oneColumn;
  }

  static Iterator<@Nullable Object[]> open(
      Routine routine, Expr.Call call, List<@Nullable Object> given, Environment environment) {
    if (routine.strict() && given.stream().anyMatch(Objects::isNull)) {
      return Collections.emptyIterator();
    }
    List<@Nullable Object> arguments = new ArrayList<>(given);
    routine.defaults().forEach(value -> arguments.add(Constants.value((Expr.Constant) value)));
    Map<Class<?>, Object> supplied =
        Map.of(
            Environment.class,
            environment,
            Formats.class,
            environment.formats(),
            Expr.Call.class,
            call,
            Memo.class,
            new Memo<>());
    List<@Nullable Object> actual = new ArrayList<>();
    for (Class<?> parameter : routine.method().getParameterTypes()) {
      actual.add(supplied.containsKey(parameter) ? supplied.get(parameter) : arguments.remove(0));
    }
    try {
      return new SetCall(
          (Iterator<?>) routine.method().invoke(null, actual.toArray()),
          routine.columns().size() == 1);
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  @Override
  public boolean hasNext() {
    return values.hasNext();
  }

  @Override
  public @Nullable Object[] next() {
    Object value = values.next();
    return oneColumn ? new Object[] {value} : (Object[]) value;
  }
}
