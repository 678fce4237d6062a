package sluice.values.function.session;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.values.rights.Privilege;
import sluice.values.type.Kind;

/** What SQL may ask about the catalog. A question about an OID that is not there gives null. */
public interface CatalogFacts {
  /** The schemas of {@code search_path} that exist. */
  List<String> searchedSchemas();

  /** The OID that a {@code regclass} or its kin with this name has. */
  @Nullable Long find(Kind kind, String name);

  /** Whether the relation or index can be named without its schema. */
  @Nullable Boolean isVisible(long relation);

  /** The statement that would make the index, or for a column from 1 on, that column's name. */
  @Nullable String indexDefinition(long index, int column);

  @Nullable String constraintDefinition(long constraint);

  @Nullable String viewDefinition(long view);

  /**
   * The bytes that a relation takes, if the user may read it. A materialized view may have state
   * too.
   */
  @Nullable Long size(long relation, boolean withState);

  /** The bytes of all the relations and queries that the user may see. */
  long databaseSize();

  @Nullable String functionArguments(long function);

  @Nullable String functionResult(long function);

  @Nullable String description(long object);

  @Nullable String userName(long oid);

  /** Throws if there is no such user, as do the other questions about a user's rights. */
  boolean isSuperuser(String user);

  /** Whether a user may act as the owner of a relation or a schema. */
  @Nullable Boolean owns(String user, long object);

  /** Whether a user, or {@code public}, has a right on a relation or a schema. */
  boolean holds(String user, Privilege privilege, long object);

  /** The keywords, each with its letter in {@code pg_get_keywords}. */
  Map<String, String> keywords();
}
