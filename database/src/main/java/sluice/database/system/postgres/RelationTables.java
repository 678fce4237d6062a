package sluice.database.system.postgres;

import static sluice.database.system.postgres.Table.catalog;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.ConnectorRegistry;
import sluice.database.system.SystemTable;

/** The tables of {@code pg_catalog} that describe relations. */
final class RelationTables {
  private RelationTables() {}

  static List<Table<?>> all() {
    return List.of(
        classes(),
        attributes(),
        defaults(),
        indexes(),
        constraints(),
        named(12001, "pg_tables", "table", "r")
            .column("tableowner name", entry -> entry.owner().name())
            .fixed("name", null, "tablespace")
            .column("hasindexes bool", ClassEntry::hasKey)
            .fixed("bool", false, "hasrules hastriggers rowsecurity"),
        named(12002, "pg_views", "view", "v")
            .column("viewowner name", entry -> entry.owner().name())
            .column("definition text", ClassEntry::definition),
        named(12003, "pg_matviews", "matview", "m")
            .column("matviewowner name", entry -> entry.owner().name())
            .fixed("name", null, "tablespace")
            .fixed("bool", false, "hasindexes")
            .fixed("bool", true, "ispopulated")
            .column("definition text", ClassEntry::definition),
        named(12004, "pg_indexes", "table", "i")
            .column("indexname name", ClassEntry::name)
            .fixed("name", null, "tablespace")
            .column("indexdef text", ClassEntry::indexDefinition));
  }

  private static Table<ClassEntry> named(long oid, String name, String noun, String kind) {
    return catalog(oid, name, objects -> objects.classes(kind))
        .column("schemaname name", ClassEntry::schema)
        .column(noun + "name name", entry -> entry.relation().name().name());
  }

  private static Table<ClassEntry> classes() {
    return catalog(1259, "pg_class", PostgresCatalog::classes)
        .column("oid oid", ClassEntry::oid)
        .column("relname name", ClassEntry::name)
        .column("relnamespace oid", ClassEntry::schemaOid)
        .fixed("oid", 0, "reltype reloftype")
        .column("relowner oid", entry -> entry.owner().id())
        .column("relam oid", entry -> entry.index() ? Oids.BTREE : 0)
        .fixed("oid", 0, "relfilenode reltablespace")
        .fixed("int4", 0, "relpages")
        .fixed("float4", -1.0, "reltuples")
        .fixed("int4", 0, "relallvisible")
        .fixed("oid", 0, "reltoastrelid")
        .column("relhasindex bool", ClassEntry::hasKey)
        .fixed("bool", false, "relisshared")
        .fixed(Table.LETTER, "p", "relpersistence")
        .column("relkind " + Table.LETTER, ClassEntry::kind)
        .column("relnatts int2", entry -> entry.attributes().size())
        .column("relchecks int2", entry -> entry.index() ? 0 : entry.relation().checks().size())
        .fixed(
            "bool",
            false,
            "relhasrules relhastriggers relhassubclass relrowsecurity relforcerowsecurity")
        .fixed("bool", true, "relispopulated")
        .fixed(Table.LETTER, "d", "relreplident")
        .fixed("bool", false, "relispartition")
        .fixed("oid", 0, "relrewrite")
        .column("relacl text[]", ClassEntry::rights)
        .column("reloptions text[]", RelationTables::options)
        .fixed("text", null, "relpartbound");
  }

  private static @Nullable List<String> options(ClassEntry entry) {
    Map<String, String> options = ConnectorRegistry.mask(entry.relation().options());
    return options.isEmpty()
        ? null
        : options.entrySet().stream()
            .map(option -> option.getKey() + "=" + option.getValue())
            .toList();
  }

  private static Table<ClassEntry.Attribute> attributes() {
    return catalog(1249, "pg_attribute", PostgresCatalog::attributes)
        .column("attrelid oid", attribute -> attribute.owner().oid())
        .column("attname name", attribute -> attribute.column().name())
        .column("atttypid oid", attribute -> attribute.type().oid())
        .fixed("int4", -1, "attstattarget")
        .column("attlen int2", attribute -> attribute.type().kind().length())
        .column("attnum int2", ClassEntry.Attribute::number)
        .column("attndims int4", attribute -> attribute.type().element() == null ? 0 : 1)
        .column("atttypmod int4", attribute -> attribute.type().modifier())
        .column("attstorage " + Table.LETTER, attribute -> TypeTables.storage(attribute.type()))
        .fixed(Table.LETTER, "", "attcompression")
        .column(
            "attnotnull bool",
            attribute -> attribute.column().notNull() && !attribute.owner().index())
        .column("atthasdef bool", attribute -> attribute.expression() != null)
        .column("atthasmissing bool", attribute -> attribute.column().missing() != null)
        .fixed(Table.LETTER, "", "attidentity")
        .column(
            "attgenerated " + Table.LETTER,
            attribute ->
                attribute.column().generated() == null || attribute.owner().index() ? "" : "s")
        .fixed("bool", false, "attisdropped")
        .fixed("bool", true, "attislocal")
        .fixed("int4", 0, "attinhcount")
        .column("attcollation oid", attribute -> TypeTables.collation(attribute.type()))
        .fixed("text[]", null, "attacl attoptions attfdwoptions");
  }

  private static Table<ClassEntry.Attribute> defaults() {
    return catalog(
            2604,
            "pg_attrdef",
            objects -> objects.attributes().filter(attribute -> attribute.expression() != null))
        .column(
            "oid oid",
            attribute -> Oids.columnDefault(attribute.owner().relation(), attribute.number()))
        .column("adrelid oid", attribute -> attribute.owner().oid())
        .column("adnum int2", ClassEntry.Attribute::number)
        .column("adbin text", ClassEntry.Attribute::expression);
  }

  private static Table<ClassEntry> indexes() {
    SystemTable.Extractor<ClassEntry> width = index -> index.keyNumbers().size();
    SystemTable.Extractor<ClassEntry> zeros =
        index -> Collections.nCopies(index.keyNumbers().size(), 0L);
    return catalog(2610, "pg_index", objects -> objects.classes("i"))
        .column("indexrelid oid", ClassEntry::oid)
        .column("indrelid oid", index -> index.relation().id())
        .column("indnatts int2", width)
        .column("indnkeyatts int2", width)
        .fixed(
            "bool", true, "indisunique indisprimary indimmediate indisvalid indisready indislive")
        .fixed(
            "bool",
            false,
            "indnullsnotdistinct indisexclusion indisclustered indcheckxmin indisreplident")
        .column("indkey int2[]", ClassEntry::keyNumbers)
        .column("indcollation oid[]", zeros)
        .column("indclass oid[]", zeros)
        .column("indoption int2[]", zeros)
        .fixed("text", null, "indexprs indpred");
  }

  private static Table<ClassEntry.Constraint> constraints() {
    return catalog(2606, "pg_constraint", PostgresCatalog::constraints)
        .column("oid oid", ClassEntry.Constraint::oid)
        .column("conname name", ClassEntry.Constraint::name)
        .column("connamespace oid", constraint -> constraint.table().schemaOid())
        .column("contype " + Table.LETTER, constraint -> constraint.isKey() ? "p" : "c")
        .fixed("bool", false, "condeferrable condeferred")
        .fixed("bool", true, "convalidated")
        .column("conrelid oid", constraint -> constraint.table().oid())
        .fixed("oid", 0, "contypid")
        .column(
            "conindid oid",
            constraint -> constraint.isKey() ? Oids.index(constraint.table().relation()) : 0)
        .fixed("oid", 0, "conparentid confrelid")
        .fixed(Table.LETTER, " ", "confupdtype confdeltype confmatchtype")
        .fixed("bool", true, "conislocal")
        .fixed("int4", 0, "coninhcount")
        .column("connoinherit bool", ClassEntry.Constraint::isKey)
        .column("conkey int2[]", ClassEntry.Constraint::columns)
        .fixed("int2[]", null, "confkey")
        .column("conbin text", ClassEntry.Constraint::condition);
  }
}
