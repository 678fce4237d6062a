package sluice.database.system.postgres;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.database.access.Rights;
import sluice.database.catalog.AccessCatalog;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.catalog.User;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.planner.Planner;
import sluice.planner.bind.Identifiers;
import sluice.planner.bind.Namespace;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.session.CatalogFacts;
import sluice.values.rights.Privilege;
import sluice.values.type.Formats;
import sluice.values.type.Kind;

/**
 * One version of the catalog as a session with one {@code search_path} sees it, in Postgres's
 * terms. It lists only the relations that the session's user has a right to.
 */
public final class PostgresCatalog implements CatalogFacts, Formats.ObjectNames {
  static final String PG_CATALOG = "pg_catalog";

  static final String DATABASE = "sluice";
  private static final String PUBLIC = "public";
  private static final String ARRAY_IN = "array_in";

  /** A row of {@code pg_namespace}. */
  record Schema(long oid, String name, User owner, @Nullable List<String> rights) {}

  private final Rights rights;
  private final Sizes sizes;
  private final Catalog catalog;
  private final List<String> searchPath;
  private final Namespace namespace;

  /** Made when first asked for, which most statements never do. */
  private volatile @Nullable Map<Long, ClassEntry> classes;

  public PostgresCatalog(Rights rights, List<String> searchPath, Sizes sizes) {
    this.sizes = sizes;
    this.rights = rights;
    catalog = rights.catalog();
    this.searchPath = searchPath;
    namespace = catalog.namespace(searchPath);
  }

  Map<String, Long> schemas() {
    return catalog.schemas();
  }

  AccessCatalog access() {
    return catalog.access();
  }

  Stream<Schema> schemaEntries() {
    return schemas().entrySet().stream()
        .map(
            schema ->
                new Schema(
                    schema.getValue(),
                    schema.getKey(),
                    owner(schema.getValue()),
                    AccessTables.text(access(), schema.getValue(), Privilege.ON_SCHEMAS)));
  }

  private User owner(long object) {
    return access().user(access().of(object).owner()).orElseThrow();
  }

  long schemaOid(String schema) {
    return requireNonNull(schemas().get(schema));
  }

  Stream<ClassEntry> classes() {
    return classesByOid().values().stream();
  }

  Stream<ClassEntry> classes(String kind) {
    return classes().filter(entry -> entry.kind().equals(kind));
  }

  Stream<ClassEntry.Attribute> attributes() {
    return classes().flatMap(entry -> entry.attributes().stream());
  }

  Stream<ClassEntry.Constraint> constraints() {
    return classes().flatMap(entry -> entry.constraints().stream());
  }

  private Map<Long, ClassEntry> classesByOid() {
    Map<Long, ClassEntry> byOid = classes;
    if (byOid == null) {
      byOid = new TreeMap<>();
      for (Relation relation : rights.known().relations()) {
        ClassEntry entry =
            new ClassEntry(
                relation,
                schemaOid(relation.name().schema()),
                false,
                definition(relation),
                owner(relation.id()),
                AccessTables.text(access(), relation.id(), Privilege.ON_RELATIONS));
        byOid.put(entry.oid(), entry);
        if (entry.hasKey()) {
          byOid.put(
              Oids.index(relation),
              new ClassEntry(relation, entry.schemaOid(), true, null, entry.owner(), null));
        }
      }
      classes = byOid;
    }
    return byOid;
  }

  @Override
  public List<String> searchedSchemas() {
    return searchPath.stream().filter(schemas()::containsKey).distinct().toList();
  }

  @Override
  public @Nullable Long find(Kind kind, String name) {
    if (kind == Kind.REGTYPE) {
      return typeOid(name);
    }
    List<String> parts = Identifiers.split(name);
    String last = parts.get(parts.size() - 1);
    String schema = parts.size() > 1 ? parts.get(parts.size() - 2) : null;
    return switch (kind) {
      case REGNAMESPACE -> schema == null ? schemas().get(last) : null;
      case REGPROC -> schema == null || schema.equals(PG_CATALOG) ? functionOid(last) : null;
      default -> classOid(schema, last);
    };
  }

  private static @Nullable Long typeOid(String name) {
    try {
      return (long) Planner.type(name).oid();
    } catch (SqlException e) {
      if (e.state() == SqlState.SYNTAX_ERROR) {
        throw e;
      }
      return null;
    }
  }

  private static @Nullable Long functionOid(String name) {
    List<Long> found =
        name.equals(ARRAY_IN)
            ? List.of(Oids.ARRAY_IN)
            : Procedure.ALL.stream()
                .filter(function -> function.name().equals(name))
                .map(Procedure::oid)
                .toList();
    if (found.size() > 1) {
      throw new SqlException(
          SqlState.AMBIGUOUS_FUNCTION, "more than one function named \"" + name + "\"");
    }
    return found.isEmpty() ? null : found.get(0);
  }

  private @Nullable Long classOid(@Nullable String schema, String name) {
    Relation relation = namespace.find(schema, name);
    if (relation != null) {
      return relation.id();
    }
    return classes("i")
        .filter(
            index ->
                index.name().equals(name)
                    && (schema == null ? isVisible(index) : index.schema().equals(schema)))
        .map(ClassEntry::oid)
        .findFirst()
        .orElse(null);
  }

  @Override
  public long oid(Kind kind, String name) {
    Long oid = find(kind, name);
    if (oid != null) {
      return oid;
    }
    throw switch (kind) {
      case REGTYPE -> missing(SqlState.UNDEFINED_OBJECT, "type", name);
      case REGPROC -> missing(SqlState.UNDEFINED_FUNCTION, "function", name);
      case REGNAMESPACE -> missing(SqlState.INVALID_SCHEMA_NAME, "schema", name);
      default ->
          missing(SqlState.UNDEFINED_TABLE, "relation", String.join(".", Identifiers.split(name)));
    };
  }

  private static SqlException missing(SqlState state, String noun, String name) {
    return new SqlException(state, noun + " \"" + name + "\" does not exist");
  }

  @Override
  public String name(Kind kind, long oid) {
    Optional<String> name =
        switch (kind) {
          case REGCLASS ->
              entry(oid)
                  .map(
                      entry ->
                          (isVisible(entry) ? "" : Identifiers.quote(entry.schema()) + ".")
                              + Identifiers.quote(entry.name()));
          case REGNAMESPACE ->
              schemas().entrySet().stream()
                  .filter(schema -> schema.getValue() == oid)
                  .map(schema -> Identifiers.quote(schema.getKey()))
                  .findFirst();
          case REGPROC ->
              oid == Oids.ARRAY_IN ? Optional.of(ARRAY_IN) : function(oid).map(Procedure::name);
          default -> Optional.empty();
        };
    return name.orElse(Long.toString(oid));
  }

  @Override
  public @Nullable Boolean isVisible(long relation) {
    return entry(relation).map(this::isVisible).orElse(null);
  }

  private boolean isVisible(ClassEntry entry) {
    Relation found = namespace.find(null, entry.relation().name().name());
    return found != null && found.id() == entry.relation().id();
  }

  @Override
  public @Nullable String indexDefinition(long index, int column) {
    return entry(index)
        .filter(ClassEntry::index)
        .map(
            entry ->
                column == 0
                    ? entry.indexDefinition()
                    : entry.attributes().stream()
                        .filter(key -> key.number() == column)
                        .map(key -> Identifiers.quote(key.column().name()))
                        .collect(Collectors.joining()))
        .orElse(null);
  }

  @Override
  public @Nullable String constraintDefinition(long oid) {
    return constraints()
        .filter(constraint -> constraint.oid() == oid)
        .map(ClassEntry.Constraint::definition)
        .findFirst()
        .orElse(null);
  }

  @Override
  public @Nullable Long size(long oid, boolean withState) {
    Relation relation = catalog.find(oid);
    // A size tells of rows, and most of the dead letters are hidden from all but a superuser.
    if (relation == null
        || !rights.may(Privilege.SELECT, relation)
        || oid == DeadLetters.STREAM.id() && !rights.isSuperuser()) {
      return null;
    }
    return sizes.of(relation)
        + catalog.queries().stream()
            .filter(
                query ->
                    withState
                        && query.materialized()
                        && query.id() == relation.owner()
                        && rights.maySee(query))
            .mapToLong(sizes::of)
            .sum();
  }

  @Override
  public long databaseSize() {
    return catalog.relations().stream()
            .map(relation -> size(relation.id(), false))
            .filter(Objects::nonNull)
            .mapToLong(Long::longValue)
            .sum()
        + catalog.queries().stream().filter(rights::maySee).mapToLong(sizes::of).sum();
  }

  @Override
  public @Nullable String viewDefinition(long view) {
    return entry(view).map(ClassEntry::definition).orElse(null);
  }

  private @Nullable String definition(Relation relation) {
    Optional<String> sql =
        relation.materialized()
            ? catalog.query(relation.owner()).filter(rights::maySee).map(QueryDefinition::sql)
            : Optional.ofNullable(relation.view())
                .filter(view -> rights.owns(relation.id()) || rights.maySelect(view.uses()))
                .map(Relation.View::sql);
    return sql.map(text -> " " + text + ";").orElse(null);
  }

  @Override
  public @Nullable String functionArguments(long oid) {
    return function(oid).map(Procedure::arguments).orElse(null);
  }

  @Override
  public @Nullable String functionResult(long oid) {
    return function(oid).map(Procedure::result).orElse(null);
  }

  @Override
  public @Nullable String description(long oid) {
    return function(oid).map(Procedure::description).orElse(null);
  }

  @Override
  public Map<String, String> keywords() {
    return Identifiers.keywords();
  }

  @Override
  public @Nullable String userName(long oid) {
    return access().user(oid).map(User::name).orElse(null);
  }

  @Override
  public boolean isSuperuser(String user) {
    return access().named(user).superuser();
  }

  @Override
  public @Nullable Boolean owns(String user, long object) {
    if (catalog.find(object) == null && !schemas().containsValue(object)) {
      return null;
    }
    return !user.equals(PUBLIC) && rightsOf(user).owns(object);
  }

  @Override
  public boolean holds(String user, Privilege privilege, long object) {
    return user.equals(PUBLIC)
        ? access().of(object).allows(User.PUBLIC, privilege)
        : rightsOf(user).holds(privilege, object);
  }

  private Rights rightsOf(String user) {
    return new Rights(catalog, access().named(user).id());
  }

  private Optional<ClassEntry> entry(long oid) {
    return Optional.ofNullable(classesByOid().get(oid));
  }

  private static Optional<Procedure> function(long oid) {
    return Optional.ofNullable(Procedure.of(oid));
  }
}
