package sluice.database.access;

import org.jspecify.annotations.Nullable;
import sluice.engine.plugin.LoadedFunction;
import sluice.planner.bind.Namespace;
import sluice.values.catalog.Relation;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Name;
import sluice.values.rights.Privilege;

/**
 * Names as one user may use them. A relation that the user has no right to is refused as soon as it
 * is named, so that no later error can tell of its columns.
 */
public record GuardedNamespace(Namespace all, Rights rights) implements Namespace {
  @Override
  public @Nullable Relation find(@Nullable String schema, String name) {
    Relation relation = all.find(schema, name);
    if (relation != null && !rights.knows(relation)) {
      rights.requireOnSchema(Privilege.USAGE, relation.name().schema());
      throw Rights.denied(relation);
    }
    return relation;
  }

  @Override
  public void requireReadable(Relation relation) {
    rights.requireRead(relation);
  }

  @Override
  public Relation relation(long id) {
    return all.relation(id);
  }

  @Override
  public @Nullable JavaFunction function(@Nullable String schema, String name) {
    JavaFunction function = all.function(schema, name);
    if (function != null) {
      rights.requireOnSchema(Privilege.USAGE, function.name().schema());
    }
    return function;
  }

  @Override
  public LoadedFunction load(JavaFunction function) {
    return all.load(function);
  }

  @Override
  public Name nameForNew(@Nullable String schema, String name) {
    return all.nameForNew(schema, name);
  }
}
