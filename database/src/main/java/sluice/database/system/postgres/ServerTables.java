package sluice.database.system.postgres;

import static sluice.database.system.postgres.Table.catalog;

import java.util.List;
import java.util.stream.Stream;
import sluice.values.function.session.SessionFacts;

/**
 * The tables of {@code pg_catalog} that describe the server: its database, schemas and settings.
 */
final class ServerTables {
  private static final int UTF8 = 6;

  private ServerTables() {}

  static List<Table<?>> all() {
    return List.of(
        catalog(2615, "pg_namespace", PostgresCatalog::schemaEntries)
            .column("oid oid", PostgresCatalog.Schema::oid)
            .column("nspname name", PostgresCatalog.Schema::name)
            .column("nspowner oid", schema -> schema.owner().id())
            .column("nspacl text[]", PostgresCatalog.Schema::rights),
        session(1262, "pg_database")
            .fixed("oid", Oids.DATABASE, "oid")
            .column("datname name", SessionFacts::database)
            .fixed("oid", SessionFacts.USER_OID, "datdba")
            .fixed("int4", UTF8, "encoding")
            .fixed(Table.LETTER, "c", "datlocprovider")
            .fixed("bool", false, "datistemplate")
            .fixed("bool", true, "datallowconn")
            .fixed("int4", -1, "datconnlimit")
            .fixed("oid", Oids.TABLESPACE, "dattablespace")
            .fixed("text", "C", "datcollate")
            .fixed("text", "C.UTF-8", "datctype")
            .fixed("text", null, "daticulocale datcollversion")
            .fixed("text[]", null, "datacl"),
        session(1213, "pg_tablespace")
            .fixed("oid", Oids.TABLESPACE, "oid")
            .fixed("name", "pg_default", "spcname")
            .fixed("oid", SessionFacts.USER_OID, "spcowner")
            .fixed("text[]", null, "spcacl spcoptions"),
        session(2601, "pg_am")
            .fixed("oid", Oids.BTREE, "oid")
            .fixed("name", "btree", "amname")
            .fixed(Table.LETTER, "i", "amtype"),
        session(2612, "pg_language")
            .fixed("oid", Oids.INTERNAL_LANGUAGE, "oid")
            .fixed("name", "internal", "lanname")
            .fixed("bool", false, "lanispl lanpltrusted"),
        new Table<>(
                12007,
                PostgresCatalog.PG_CATALOG,
                "pg_settings",
                environment -> environment.service(SessionFacts.class).settings().stream())
            .column("name text", SessionFacts.Setting::name)
            .column("setting text", SessionFacts.Setting::value)
            .fixed("text", null, "unit")
            .column("short_desc text", SessionFacts.Setting::description)
            .column("boot_val text", SessionFacts.Setting::initial));
  }

  /** A table of one row. */
  private static Table<SessionFacts> session(long oid, String name) {
    return new Table<>(
        oid,
        PostgresCatalog.PG_CATALOG,
        name,
        environment -> Stream.of(environment.service(SessionFacts.class)));
  }
}
