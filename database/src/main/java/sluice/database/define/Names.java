package sluice.database.define;

import java.util.Locale;
import sluice.database.access.Rights;
import sluice.database.catalog.AccessCatalog;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.catalog.SinkDefinition;
import sluice.database.catalog.User;
import sluice.planner.bind.Namespace;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Mention;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;

/** Finds what a statement names as a thing of some kind. */
public final class Names {
  private Names() {}

  public static QueryDefinition query(Mention name, Catalog catalog) {
    return catalog
        .query(name.toString())
        .orElseThrow(
            () ->
                new SqlException(SqlState.UNDEFINED_OBJECT, "query \"" + name + "\" does not exist")
                    .withHint("SHOW QUERIES lists them.")
                    .at(name.position()));
  }

  static User user(String name, Rights rights) {
    AccessCatalog access = rights.catalog().access();
    return access
        .user(rights.user())
        .filter(self -> name.equals(Definition.CURRENT_USER))
        .orElseGet(() -> access.named(name));
  }

  public static SinkDefinition sink(Mention name, Catalog catalog) {
    return catalog
        .sink(name.toString())
        .orElseThrow(
            () ->
                new SqlException(SqlState.UNDEFINED_OBJECT, "sink \"" + name + "\" does not exist")
                    .withHint("SHOW SINKS lists them.")
                    .at(name.position()));
  }

  public static JavaFunction function(Mention name, Namespace namespace) {
    JavaFunction function = namespace.function(name.schema(), name.name());
    if (function == null) {
      throw new SqlException(
              SqlState.UNDEFINED_FUNCTION, "function \"" + name + "\" does not exist")
          .withHint("SHOW FUNCTIONS lists those that CREATE FUNCTION has made.")
          .at(name.position());
    }
    return function;
  }

  /** A stream may be named as a table, since that is what other tools take it for. */
  public static Relation relation(Definition.Target what, Mention name, Namespace namespace) {
    String noun = what.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    Relation relation = namespace.find(name.schema(), name.name());
    if (relation == null) {
      throw new SqlException(SqlState.UNDEFINED_TABLE, noun + " \"" + name + "\" does not exist")
          .at(name.position());
    }
    Definition.Target actual =
        relation.materialized()
            ? Definition.Target.MATERIALIZED_VIEW
            : relation.view() != null
                ? Definition.Target.VIEW
                : relation.isStream() ? Definition.Target.STREAM : Definition.Target.TABLE;
    if (actual != what
        && !(actual == Definition.Target.STREAM && what == Definition.Target.TABLE)) {
      throw new SqlException(SqlState.WRONG_OBJECT_TYPE, "\"" + name + "\" is not a " + noun)
          .withHint("Name it as a " + actual.name().replace('_', ' ') + ".")
          .at(name.position());
    }
    return relation;
  }
}
