package sluice.planner.bind;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.planner.Planner;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Statement;
import sluice.values.catalog.Relation;
import sluice.values.plan.Name;
import sluice.values.plan.Plan;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** A namespace that holds what its own {@code CREATE} statements define. */
final class Relations implements Namespace {
  private final List<Relation> relations = new ArrayList<>();

  Relations(String... definitions) {
    for (String sql : definitions) {
      relations.add(
          ((Definition.CreateRelation) statement(sql)).relation().withId(relations.size()));
    }
  }

  Bound bind(String sql, SqlType... parameterTypes) {
    return Planner.bind(
        Planner.parse(sql).get(0), this, Formats.CANONICAL, List.of(parameterTypes));
  }

  Statement statement(String sql) {
    return bind(sql).statement();
  }

  Plan plan(String sql) {
    return ((Statement.Select) statement(sql)).plan();
  }

  @Override
  public @Nullable Relation find(@Nullable String schema, String name) {
    return relations.stream()
        .filter(relation -> relation.name().equals(nameForNew(schema, name)))
        .findFirst()
        .orElse(null);
  }

  @Override
  public Relation relation(long id) {
    return relations.get((int) id);
  }

  @Override
  public Name nameForNew(@Nullable String schema, String name) {
    return new Name(schema == null ? Name.PUBLIC : schema, name);
  }
}
