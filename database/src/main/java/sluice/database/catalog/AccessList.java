package sluice.database.catalog;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import sluice.values.rights.Privilege;
import sluice.values.stored.Stored;

/**
 * Who owns a relation, a query or a schema, and what others may do with it. Its owner may do all.
 */
@Stored("access_list")
public record AccessList(long owner, List<AccessList.Grant> grants) {
  /** One right of one user, or of {@link User#PUBLIC}. */
  public record Grant(long user, Privilege privilege) {}

  /** The list of something new. */
  public static AccessList ownedBy(long owner) {
    return new AccessList(owner, List.of());
  }

  public boolean allows(long user, Privilege privilege) {
    return user == owner
        || grants.contains(new Grant(user, privilege))
        || grants.contains(new Grant(User.PUBLIC, privilege));
  }

  public boolean mentions(long user) {
    return user == owner || grants.stream().anyMatch(grant -> grant.user == user);
  }

  public AccessList withOwner(long user) {
    return new AccessList(user, grants.stream().filter(grant -> grant.user != user).toList());
  }

  /** The list after a user has been given some rights, or has lost them. */
  public AccessList with(long user, Set<Privilege> privileges, boolean held) {
    Set<Grant> changed = new LinkedHashSet<>(grants);
    privileges.stream()
        .map(privilege -> new Grant(user, privilege))
        .forEach(held ? changed::add : changed::remove);
    return new AccessList(owner, List.copyOf(changed)).withOwner(owner);
  }
}
