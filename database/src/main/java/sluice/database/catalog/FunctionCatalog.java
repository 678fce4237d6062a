package sluice.database.catalog;

import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sluice.engine.plugin.Plugins;
import sluice.planner.bind.Identifiers;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Name;

/** The Java functions of a catalog, by id, and where their jars are. */
public record FunctionCatalog(Plugins plugins, Map<Long, JavaFunction> byId) {
  public Collection<JavaFunction> all() {
    return byId.values();
  }

  public Optional<JavaFunction> find(Name name) {
    return all().stream().filter(function -> function.name().equals(name)).findAny();
  }

  /** These functions with another under an id or, given null, none. */
  FunctionCatalog with(long id, @Nullable JavaFunction function) {
    Map<Long, JavaFunction> changed = new TreeMap<>(byId);
    changed.compute(id, (same, old) -> function);
    return new FunctionCatalog(plugins, Collections.unmodifiableMap(changed));
  }

  /** The statement that would create a function again. */
  public static String createText(JavaFunction function) {
    return "CREATE FUNCTION %s%s AS '%s' LANGUAGE java USING JAR '%s'"
        .formatted(
            function.name().schema().equals(Name.PUBLIC)
                ? ""
                : Identifiers.quote(function.name().schema()) + ".",
            Identifiers.quote(function.name().name()),
            function.className().replace("'", "''"),
            function.jar().replace("'", "''"));
  }
}
