package sluice.database.define;

import java.util.ArrayList;
import java.util.List;
import sluice.database.access.Rights;
import sluice.database.catalog.AccessList;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.catalog.User;
import sluice.database.request.Request;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Mention;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** {@code GRANT}, {@code REVOKE} and the changes of owners, within one edit of the catalog. */
record GrantChanges(CatalogStore.Edit edit, Rights rights, Request request) {
  String grant(Definition.Grant statement) {
    List<Long> users =
        statement.users().stream()
            .map(name -> name.equals("public") ? User.PUBLIC : Names.user(name, rights).id())
            .toList();
    for (long object : objects(statement)) {
      AccessList list = rights.catalog().access().of(object);
      for (long user : users) {
        if (statement.revoke() && user == list.owner()) {
          request.warn("no privileges could be revoked from an owner");
        }
        list = list.with(user, statement.privileges(), !statement.revoke());
      }
      edit.setAccess(object, list);
    }
    return statement.revoke() ? "REVOKE" : "GRANT";
  }

  /** A materialized view and its query have one owner. */
  String setOwner(Definition.SetOwner statement) {
    rights.requireSuperuser("change an owner");
    long owner = Names.user(statement.user(), rights).id();
    if (statement.what() == Definition.Target.SCHEMA) {
      give(ownedSchema(statement.name()), owner);
    } else if (statement.what() == Definition.Target.QUERY) {
      QueryDefinition query = Names.query(statement.name(), rights.catalog());
      give(query.id(), owner);
      if (query.materialized()) {
        give(query.plan().target().relation(), owner);
      }
    } else {
      Relation relation = Names.relation(statement.what(), statement.name(), request.namespace());
      give(owned(relation), owner);
      if (relation.materialized()) {
        give(relation.owner(), owner);
      }
    }
    return "ALTER " + statement.what().name().replace('_', ' ');
  }

  String reassign(Definition.Reassign statement) {
    rights.requireSuperuser("change an owner");
    long heir = Names.user(statement.to(), rights).id();
    for (String name : statement.from()) {
      long user = Names.user(name, rights).id();
      if (user == User.FIRST.id()) {
        throw new SqlException(
            SqlState.DEPENDENT_OBJECTS_STILL_EXIST,
            "cannot reassign ownership of objects owned by role "
                + User.FIRST.name()
                + " because they are required by the database system");
      }
      rights
          .catalog()
          .access()
          .lists()
          .forEach(
              (object, list) -> {
                if (list.owner() == user) {
                  give(object, heir);
                }
              });
    }
    return "REASSIGN OWNED";
  }

  private void give(long object, long owner) {
    edit.setAccess(object, rights.catalog().access().of(object).withOwner(owner));
  }

  /** Of a schema's relations, those that the user may not know of are passed over. */
  private List<Long> objects(Definition.Grant statement) {
    List<Long> objects = new ArrayList<>(statement.relations().stream().map(this::owned).toList());
    for (Mention schema : statement.schemas()) {
      if (statement.onSchemas()) {
        objects.add(ownedSchema(schema));
      } else {
        schemaId(schema);
        rights.known().relations().stream()
            .filter(relation -> relation.name().schema().equals(schema.name()))
            .map(this::owned)
            .forEach(objects::add);
      }
    }
    return objects;
  }

  private long owned(Relation relation) {
    refuseSystem(relation.name().schema());
    rights.requireOwner(rights.catalog().relation(relation.id()));
    return relation.id();
  }

  private long ownedSchema(Mention name) {
    long id = schemaId(name);
    refuseSystem(name.name());
    rights.requireOwner(id, "schema \"" + name + "\"");
    return id;
  }

  private long schemaId(Mention name) {
    Long id = name.schema() == null ? rights.catalog().schemas().get(name.name()) : null;
    if (id == null) {
      throw new SqlException(SqlState.INVALID_SCHEMA_NAME, "schema \"" + name + "\" does not exist")
          .at(name.position());
    }
    return id;
  }

  private static void refuseSystem(String schema) {
    if (Catalog.SYSTEM_SCHEMAS.containsKey(schema)) {
      throw new SqlException(
              SqlState.INSUFFICIENT_PRIVILEGE,
              "cannot change who may use schema \"" + schema + "\"")
          .withDetail(
              "Every user may select from a system table, and sees only the rows that their other rights allow.");
    }
  }
}
