package sluice.database.access;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.catalog.User;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Name;
import sluice.values.rights.Privilege;

/**
 * What one user may do in one version of the catalog. A user who has been dropped may do nothing.
 */
public final class Rights {
  /** Why a query needs the right to read what lies beneath a view. */
  public static final String QUERIES_SHOW_INPUT =
      "Side outputs and the ledger show a query's input";

  private final Catalog catalog;
  private final long user;
  private final boolean exists;
  private final boolean superuser;

  public Rights(Catalog catalog, long user) {
    this.catalog = catalog;
    this.user = user;
    Optional<User> found = catalog.access().user(user);
    exists = found.isPresent();
    superuser = exists && found.get().superuser();
  }

  public Catalog catalog() {
    return catalog;
  }

  public long user() {
    return user;
  }

  public boolean isSuperuser() {
    return superuser;
  }

  /** Whether the user may act as the owner of a relation, a query or a schema. */
  public boolean owns(long object) {
    return superuser || catalog.access().of(object).owner() == user;
  }

  /** Whether the access list of a relation or a schema gives the right. */
  public boolean holds(Privilege privilege, long object) {
    return superuser || exists && catalog.access().of(object).allows(user, privilege);
  }

  /** Whether the user holds the right, and may use the relation's schema. */
  public boolean may(Privilege privilege, Relation relation) {
    return holds(privilege, relation.id())
        && holds(Privilege.USAGE, schemaId(relation.name().schema()));
  }

  /** Whether the user may do anything with a relation, and so may know of it. */
  public boolean knows(Relation relation) {
    return superuser
        || Privilege.ON_RELATIONS.stream().anyMatch(privilege -> may(privilege, relation));
  }

  /**
   * Whether the user may select from each of the relations. Only a superuser may if one is gone.
   */
  public boolean maySelect(Collection<Long> relations) {
    return superuser
        || relations.stream()
            .map(catalog::find)
            .allMatch(relation -> relation != null && may(Privilege.SELECT, relation));
  }

  public void require(Privilege privilege, Relation relation) {
    if (!may(privilege, relation)) {
      throw denied(relation)
          .withHint("It takes the right to " + privilege + ", which its owner can GRANT.");
    }
  }

  /** A view is read with its owner's rights. */
  public void requireRead(Relation relation) {
    require(Privilege.SELECT, relation);
    if (!isBacked(relation)) {
      throw denied(relation).withDetail("Its owner may not select from all that it reads.");
    }
  }

  private boolean isBacked(Relation relation) {
    Relation.View view = relation.view();
    if (view == null) {
      return true;
    }
    Rights owner = ofOwner(relation.id());
    return view.uses().stream()
        .map(catalog::relation)
        .allMatch(used -> owner.holds(Privilege.SELECT, used.id()) && isBacked(used));
  }

  /**
   * Requires the right to read relations directly, although a statement reaches them through views.
   */
  public void requireBeneathViews(Set<Long> relations, String reason) {
    if (!maySelect(relations)) {
      throw new SqlException(
              SqlState.INSUFFICIENT_PRIVILEGE,
              "permission denied for a relation that the query reads")
          .withDetail(
              reason
                  + ", so it takes the right to SELECT from each relation, also beneath a view.");
    }
  }

  /**
   * Requires all that a query needs in order to run; {@code created} is what it makes for itself.
   */
  public void requireQuery(Dataflow plan, List<Relation> created) {
    requireBeneathViews(plan.reads(), QUERIES_SHOW_INPUT);
    if (plan.reads().contains(DeadLetters.STREAM.id())) {
      requireSuperuser("run a query on " + DeadLetters.STREAM.name());
    }
    plan.sinks().forEach(sink -> requireSink(sink, created));
  }

  /**
   * Requires the rights to fill a target or a side table, or to create it if it is one of those
   * given.
   */
  public void requireSink(Dataflow.Sink sink, List<Relation> created) {
    Optional<Relation> own =
        created.stream().filter(table -> table.id() == sink.relation()).findAny();
    if (own.isPresent()) {
      requireCreate(own.get().name());
      return;
    }
    Relation target = catalog.relation(sink.relation());
    require(Privilege.INSERT, target);
    if (sink.updates()) {
      require(Privilege.UPDATE, target);
      require(Privilege.DELETE, target);
    }
  }

  public void requireCreate(Name name) {
    requireOnSchema(Privilege.CREATE, name.schema());
    requireOnSchema(Privilege.USAGE, name.schema());
  }

  void requireOnSchema(Privilege privilege, String schema) {
    if (!holds(privilege, schemaId(schema))) {
      throw new SqlException(
              SqlState.INSUFFICIENT_PRIVILEGE, "permission denied for schema " + schema)
          .withHint(
              "It takes the right to " + privilege + " ON SCHEMA, which its owner can GRANT.");
    }
  }

  /** The subject is the thing as messages give it. */
  public void requireOwner(long object, String subject) {
    if (!owns(object)) {
      throw new SqlException(SqlState.INSUFFICIENT_PRIVILEGE, "must be owner of " + subject);
    }
  }

  public void requireOwner(Relation relation) {
    requireOwner(relation.id(), relation.describe());
  }

  public void requireSuperuser(String action) {
    if (!superuser) {
      throw new SqlException(SqlState.INSUFFICIENT_PRIVILEGE, "must be superuser to " + action);
    }
  }

  /** The rights of whoever owns a relation or a query. */
  public Rights ofOwner(long object) {
    return new Rights(catalog, catalog.access().of(object).owner());
  }

  /** The catalog without the relations that the user has no right to. */
  public Catalog known() {
    return restricted(this::knows);
  }

  /** The catalog without the relations that the user may not select from. */
  public Catalog readable() {
    return restricted(relation -> may(Privilege.SELECT, relation));
  }

  /**
   * Whether the user may see a query's text and progress, which for a query on the dead letters
   * counts them all.
   */
  public boolean maySee(QueryDefinition query) {
    return owns(query.id())
        || !query.plan().reads().contains(DeadLetters.STREAM.id())
            && maySelect(query.uses())
            && maySelect(query.plan().reads())
            && maySelect(query.plan().writes());
  }

  private Catalog restricted(Predicate<Relation> shown) {
    return superuser
        ? catalog
        : catalog.restricted(
            shown, this::maySee, sink -> sink.relation() != DeadLetters.STREAM.id());
  }

  private long schemaId(String schema) {
    Long id = catalog.schemas().get(schema);
    if (id == null) {
      throw new SqlException(
          SqlState.INVALID_SCHEMA_NAME, "schema \"" + schema + "\" does not exist");
    }
    return id;
  }

  /** The error for a relation on which the user lacks a right. */
  public static SqlException denied(Relation relation) {
    return new SqlException(
        SqlState.INSUFFICIENT_PRIVILEGE,
        "permission denied for "
            + (relation.materialized() ? "materialized view" : relation.sort().noun())
            + " "
            + relation.name());
  }
}
