package sluice.database.catalog;

import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.rights.Privilege;

/** The users, and the access lists by the id of what they guard. It never changes. */
public final class AccessCatalog {
  private static final AccessList PRIVATE = AccessList.ownedBy(User.FIRST.id());
  private static final AccessList OPEN_SCHEMA =
      PRIVATE.with(User.PUBLIC, Set.of(Privilege.USAGE), true);
  private static final AccessList OPEN_RELATION =
      PRIVATE.with(User.PUBLIC, Set.of(Privilege.SELECT), true);

  private final Map<Long, User> users;
  private final Map<Long, AccessList> lists;

  AccessCatalog(Map<Long, User> users, Map<Long, AccessList> lists) {
    this.users = new TreeMap<>(users);
    this.users.putIfAbsent(User.FIRST.id(), User.FIRST);
    this.lists = Map.copyOf(lists);
  }

  /** Every user, in order of creation. */
  public Collection<User> users() {
    return Collections.unmodifiableCollection(users.values());
  }

  public Optional<User> user(long id) {
    return Optional.ofNullable(users.get(id));
  }

  public Optional<User> user(String name) {
    return users.values().stream().filter(user -> user.name().equals(name)).findAny();
  }

  /** A user who must exist. */
  public User named(String name) {
    return user(name)
        .orElseThrow(
            () ->
                new SqlException(
                    SqlState.UNDEFINED_OBJECT, "role \"" + name + "\" does not exist"));
  }

  /** {@link User#FIRST}, as it is now. */
  public User first() {
    return user(User.FIRST.id()).orElseThrow();
  }

  /**
   * What has no stored list belongs to the first user, and is open to all only if it is built in.
   */
  public AccessList of(long object) {
    AccessList stored = lists.get(object);
    if (stored != null) {
      return stored;
    }
    if (object >= CatalogStore.FIRST_ID) {
      return PRIVATE;
    }
    return object == CatalogStore.PUBLIC_ID || Catalog.SYSTEM_SCHEMAS.containsValue(object)
        ? OPEN_SCHEMA
        : OPEN_RELATION;
  }

  /** The stored lists. */
  public Map<Long, AccessList> lists() {
    return lists;
  }
}
