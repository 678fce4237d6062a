package sluice.planner.bind;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.AccessChange;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Statement;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.rights.Privilege;

/** Binds the statements about users, rights and owners. Users are looked up when they run. */
final class AccessBinder {
  private AccessBinder() {}

  static Statement bind(AccessChange change, Binding binding) {
    if (change instanceof AccessChange.CreateUser create) {
      return new Definition.CreateUser(create.name(), options(create.options()));
    }
    if (change instanceof AccessChange.AlterUser alter) {
      return new Definition.AlterUser(alter.name(), options(alter.options()));
    }
    if (change instanceof AccessChange.DropUsers drop) {
      return new Definition.DropUsers(drop.names(), drop.ifExists());
    }
    if (change instanceof AccessChange.SetOwner set) {
      return new Definition.SetOwner(
          DeclarationBinder.target(set.what()), Binding.mention(set.name()), set.user());
    }
    if (change instanceof AccessChange.Reassign reassign) {
      return new Definition.Reassign(reassign.from(), reassign.to());
    }
    AccessChange.Grant grant = (AccessChange.Grant) change;
    boolean named = grant.reach() == AccessChange.Reach.RELATIONS;
    return new Definition.Grant(
        grant.revoke(),
        privileges(grant),
        named ? grant.names().stream().map(binding::relation).toList() : List.of(),
        named ? List.of() : Binding.mentions(grant.names()),
        grant.reach() == AccessChange.Reach.SCHEMAS,
        grant.users());
  }

  private static Definition.UserOptions options(Map<String, String> given) {
    return new Definition.UserOptions(
        flag(given.get("superuser")), flag(given.get("login")), given.get("password"));
  }

  private static @Nullable Boolean flag(@Nullable String value) {
    return value == null ? null : Boolean.valueOf(value);
  }

  private static Set<Privilege> privileges(AccessChange.Grant grant) {
    boolean onSchemas = grant.reach() == AccessChange.Reach.SCHEMAS;
    Set<Privilege> possible = onSchemas ? Privilege.ON_SCHEMAS : Privilege.ON_RELATIONS;
    Set<Privilege> chosen = EnumSet.noneOf(Privilege.class);
    for (String name : grant.privileges()) {
      Privilege privilege =
          Privilege.named(name)
              .orElseThrow(
                  () ->
                      new SqlException(
                          SqlState.SYNTAX_ERROR, "unrecognized privilege type \"" + name + "\""));
      if (!possible.contains(privilege)) {
        throw new SqlException(
            SqlState.INVALID_GRANT_OPERATION,
            "invalid privilege type " + privilege + " for " + (onSchemas ? "schema" : "relation"));
      }
      chosen.add(privilege);
    }
    return chosen.isEmpty() ? possible : chosen;
  }
}
