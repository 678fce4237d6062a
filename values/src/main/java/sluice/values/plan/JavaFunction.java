package sluice.values.plan;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.values.stored.Stored;
import sluice.values.stored.StoredForm;
import sluice.values.type.SqlType;

/**
 * A function that a user has declared, as the catalog and the plans that call it store it.
 *
 * @param jar a path within the plugin folder
 */
@Stored("function")
public record JavaFunction(long id, Name name, String className, String jar) {
  /** The functions that a stored plan or definition calls, wherever in it they stand. */
  public static Set<JavaFunction> calledBy(Record stored) {
    Set<JavaFunction> found = new LinkedHashSet<>();
    try {
      collect(stored, found);
    } catch (ReflectiveOperationException cause) {
      throw new IllegalStateException(cause);
    }
    return found;
  }

  private static void collect(@Nullable Object part, Set<JavaFunction> found)
      throws ReflectiveOperationException {
    if (part instanceof JavaFunction function) {
      found.add(function);
    } else if (part instanceof Collection<?> items) {
      for (Object item : items) {
        collect(item, found);
      }
    } else if (part instanceof Record && !(part instanceof SqlType)) {
      for (StoredForm.Component component : StoredForm.of(part.getClass()).components()) {
        collect(component.accessor().invoke(part), found);
      }
    }
  }

  /** The function as messages give it. */
  public String describe() {
    return "function \"" + name + "\"";
  }
}
