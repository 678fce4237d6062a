package sluice.database.system.postgres;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The tables for what Sluice lacks. Clients join to them, so they exist, with the columns that
 * clients name.
 */
final class EmptyTables {
  private EmptyTables() {}

  static List<Table<?>> all() {
    return List.of(
        empty(1261, "pg_auth_members", "roleid oid, member oid, grantor oid, admin_option bool"),
        empty(
            2608,
            "pg_depend",
            "classid oid, objid oid, objsubid int4, refclassid oid, refobjid oid, refobjsubid int4, deptype \"char\""),
        empty(3501, "pg_enum", "oid oid, enumtypid oid, enumsortorder float4, enumlabel name"),
        empty(
            3079,
            "pg_extension",
            "oid oid, extname name, extowner oid, extnamespace oid, extrelocatable bool, extversion text"),
        empty(
            1417,
            "pg_foreign_server",
            "oid oid, srvname name, srvowner oid, srvfdw oid, srvoptions text[]"),
        empty(3118, "pg_foreign_table", "ftrelid oid, ftserver oid, ftoptions text[]"),
        empty(
            2611,
            "pg_inherits",
            "inhrelid oid, inhparent oid, inhseqno int4, inhdetachpending bool"),
        empty(
            2616,
            "pg_opclass",
            "oid oid, opcmethod oid, opcname name, opcnamespace oid, opcintype oid, opcdefault bool"),
        empty(
            3350,
            "pg_partitioned_table",
            "partrelid oid, partstrat \"char\", partnatts int2, partattrs int2[]"),
        empty(
            3256,
            "pg_policy",
            "oid oid, polname name, polrelid oid, polcmd \"char\", polpermissive bool, polroles oid[], polqual text, polwithcheck text"),
        empty(
            6104,
            "pg_publication",
            "oid oid, pubname name, pubowner oid, puballtables bool, pubinsert bool, pubupdate bool, pubdelete bool, pubtruncate bool, pubviaroot bool"),
        empty(6237, "pg_publication_namespace", "oid oid, pnpubid oid, pnnspid oid"),
        empty(
            6106,
            "pg_publication_rel",
            "oid oid, prpubid oid, prrelid oid, prqual text, prattrs int2[]"),
        empty(
            3541, "pg_range", "rngtypid oid, rngsubtype oid, rngmultitypid oid, rngcollation oid"),
        empty(
            2618,
            "pg_rewrite",
            "oid oid, rulename name, ev_class oid, ev_type \"char\", ev_enabled \"char\", is_instead bool"),
        empty(
            2224,
            "pg_sequence",
            "seqrelid oid, seqtypid oid, seqstart int8, seqincrement int8, seqmax int8, seqmin int8, seqcache int8, seqcycle bool"),
        empty(2396, "pg_shdescription", "objoid oid, classoid oid, description text"),
        empty(
            3381,
            "pg_statistic_ext",
            "oid oid, stxrelid oid, stxname name, stxnamespace oid, stxowner oid, stxstattarget int4, stxkeys int2[], stxkind \"char\"[]"),
        empty(
            2620,
            "pg_trigger",
            "oid oid, tgrelid oid, tgparentid oid, tgname name, tgfoid oid, tgtype int2, tgenabled \"char\", tgisinternal bool, tgconstraint oid"),
        empty(
            13020,
            InformationSchema.NAME,
            "referential_constraints",
            "constraint_catalog name, constraint_schema name, constraint_name name, unique_constraint_catalog name, unique_constraint_schema name, "
                + "unique_constraint_name name, match_option varchar, update_rule varchar, delete_rule varchar"),
        empty(
            13021,
            InformationSchema.NAME,
            "sequences",
            "sequence_catalog name, sequence_schema name, sequence_name name, data_type varchar"),
        empty(
            13022,
            InformationSchema.NAME,
            "triggers",
            "trigger_catalog name, trigger_schema name, trigger_name name, event_manipulation varchar, event_object_schema name, event_object_table name"));
  }

  private static Table<Object> empty(long oid, String name, String columns) {
    return empty(oid, PostgresCatalog.PG_CATALOG, name, columns);
  }

  private static Table<Object> empty(long oid, String schema, String name, String columns) {
    Table<Object> table = new Table<>(oid, schema, name, environment -> Stream.empty());
    Arrays.stream(columns.split(", ")).forEach(column -> table.column(column, row -> null));
    return table;
  }
}
