package sluice.database.system.postgres;

import static sluice.database.system.postgres.Table.catalog;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.AccessCatalog;
import sluice.database.catalog.AccessList;
import sluice.database.catalog.User;
import sluice.planner.bind.Identifiers;
import sluice.values.catalog.Relation;
import sluice.values.rights.Privilege;

/** The tables that list users and their rights. None of them has a password or its verifier. */
final class AccessTables {
  private static final String MASK = "********";

  /** One right on a relation, an owner's too. */
  private record Held(Relation relation, String owner, String user, Privilege privilege) {}

  private AccessTables() {}

  static List<Table<?>> all() {
    return List.of(
        catalog(12005, "pg_roles", objects -> objects.access().users().stream())
            .column("rolname name", User::name)
            .column("rolsuper bool", User::superuser)
            .fixed("bool", true, "rolinherit")
            .fixed("bool", false, "rolcreaterole rolcreatedb")
            .column("rolcanlogin bool", User::login)
            .fixed("bool", false, "rolreplication")
            .fixed("int4", -1, "rolconnlimit")
            .fixed("text", MASK, "rolpassword")
            .fixed("timestamptz", null, "rolvaliduntil")
            .column("rolbypassrls bool", User::superuser)
            .fixed("text[]", null, "rolconfig")
            .column("oid oid", User::id),
        catalog(12006, "pg_user", objects -> objects.access().users().stream().filter(User::login))
            .column("usename name", User::name)
            .column("usesysid oid", User::id)
            .fixed("bool", false, "usecreatedb")
            .column("usesuper bool", User::superuser)
            .fixed("bool", false, "userepl")
            .column("usebypassrls bool", User::superuser)
            .fixed("text", MASK, "passwd")
            .fixed("timestamptz", null, "valuntil")
            .fixed("text[]", null, "useconfig"),
        privileges(13030, "table_privileges"),
        privileges(13031, "role_table_grants"));
  }

  /** An access list as Postgres writes it, or null if only its owner has rights. */
  static @Nullable List<String> text(AccessCatalog access, long object, Set<Privilege> possible) {
    AccessList list = access.of(object);
    if (list.grants().isEmpty()) {
      return null;
    }
    List<String> items = new ArrayList<>();
    byUser(list, possible)
        .forEach(
            (user, held) ->
                items.add(
                    quoted(access, user)
                        + "="
                        + held.stream()
                            .map(privilege -> String.valueOf(privilege.letter()))
                            .collect(Collectors.joining())
                        + "/"
                        + quoted(access, list.owner())));
    return items;
  }

  private static String quoted(AccessCatalog access, long user) {
    return access
        .user(user)
        .map(User::name)
        .map(name -> name.matches("\\w+") ? name : Identifiers.quote(name))
        .orElse("");
  }

  private static Map<Long, Set<Privilege>> byUser(AccessList list, Set<Privilege> possible) {
    Map<Long, Set<Privilege>> held = new LinkedHashMap<>();
    held.put(list.owner(), possible);
    list.grants()
        .forEach(
            grant ->
                held.computeIfAbsent(grant.user(), user -> EnumSet.noneOf(Privilege.class))
                    .add(grant.privilege()));
    return held;
  }

  private static Table<Held> privileges(long oid, String name) {
    return Table.of(oid, InformationSchema.NAME, name, AccessTables::held)
        .column("grantor name", Held::owner)
        .column("grantee name", Held::user)
        .fixed("name", PostgresCatalog.DATABASE, "table_catalog")
        .column("table_schema name", held -> held.relation.name().schema())
        .column("table_name name", held -> held.relation.name().name())
        .column("privilege_type varchar", held -> held.privilege.name())
        .column("is_grantable varchar", held -> held.user.equals(held.owner) ? "YES" : "NO");
  }

  private static Stream<Held> held(PostgresCatalog objects) {
    AccessCatalog access = objects.access();
    List<Held> rows = new ArrayList<>();
    objects
        .classes()
        .filter(entry -> !entry.index())
        .forEach(
            entry ->
                byUser(access.of(entry.oid()), Privilege.ON_RELATIONS)
                    .forEach(
                        (user, privileges) ->
                            privileges.forEach(
                                privilege ->
                                    rows.add(
                                        new Held(
                                            entry.relation(),
                                            entry.owner().name(),
                                            access.user(user).map(User::name).orElse("PUBLIC"),
                                            privilege)))));
    return rows.stream();
  }
}
