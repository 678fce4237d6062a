package sluice.database.system.postgres;

import static sluice.database.system.postgres.Table.catalog;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sluice.values.function.Volatility;
import sluice.values.function.session.SessionFacts;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** The tables of {@code pg_catalog} that describe types and functions. */
final class TypeTables {
  private TypeTables() {}

  static List<Table<?>> all() {
    return List.of(
        types(),
        functions(),
        catalog(
                3456,
                "pg_collation",
                objects ->
                    Stream.of(
                        Map.entry("default", Oids.DEFAULT_COLLATION),
                        Map.entry("C", 950L),
                        Map.entry("POSIX", 951L)))
            .column("oid oid", Map.Entry::getValue)
            .column("collname name", Map.Entry::getKey)
            .inCatalogSchema("collnamespace")
            .fixed("oid", SessionFacts.USER_OID, "collowner")
            .fixed(Table.LETTER, "c", "collprovider")
            .fixed("bool", true, "collisdeterministic")
            .fixed("int4", -1, "collencoding")
            .fixed("text", "C", "collcollate collctype")
            .fixed("text", null, "colliculocale"),
        catalog(
                2609,
                "pg_description",
                objects ->
                    Procedure.ALL.stream().filter(function -> function.description() != null))
            .column("objoid oid", Procedure::oid)
            .fixed("oid", Oids.PG_PROC, "classoid")
            .fixed("int4", 0, "objsubid")
            .column("description text", Procedure::description));
  }

  private static Stream<SqlType> everyType() {
    return EnumSet.complementOf(EnumSet.of(Kind.ARRAY)).stream()
        .map(SqlType::of)
        .flatMap(
            type ->
                type.kind().arrayOid() == 0
                    ? Stream.of(type)
                    : Stream.of(type, SqlType.arrayOf(type)));
  }

  static String name(SqlType type) {
    return type.element() == null ? type.kind().catalogName() : "_" + name(type.element());
  }

  static long collation(SqlType type) {
    return Types.isString((type.element() == null ? type : type.element()).kind())
        ? Oids.DEFAULT_COLLATION
        : 0;
  }

  static String storage(SqlType type) {
    return type.kind() == Kind.NUMERIC ? "m" : type.kind().length() == -1 ? "x" : "p";
  }

  private static String category(SqlType type) {
    Kind kind = type.kind();
    return switch (kind) {
      case BOOLEAN -> "B";
      case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> "D";
      case INTERVAL -> "T";
      case ARRAY -> "A";
      case UNKNOWN -> "X";
      case INTERNAL_CHAR -> "Z";
      default -> Types.isNumber(kind) || Types.isOid(kind) ? "N" : Types.isString(kind) ? "S" : "U";
    };
  }

  private static Table<SqlType> types() {
    return catalog(1247, "pg_type", objects -> everyType())
        .column("oid oid", SqlType::oid)
        .column("typname name", TypeTables::name)
        .inCatalogSchema("typnamespace")
        .fixed("oid", SessionFacts.USER_OID, "typowner")
        .column("typlen int2", type -> type.kind().length())
        .column(
            "typbyval bool", type -> type.kind().length() > 0 && type.kind().length() <= Long.BYTES)
        .column("typtype " + Table.LETTER, type -> type.kind() == Kind.UNKNOWN ? "p" : "b")
        .column("typcategory " + Table.LETTER, TypeTables::category)
        .fixed("bool", true, "typisdefined")
        .fixed(Table.LETTER, ",", "typdelim")
        .fixed("oid", 0, "typrelid")
        .column("typelem oid", type -> type.element() == null ? 0 : type.element().oid())
        .column("typarray oid", type -> type.kind().arrayOid())
        // Drivers tell an array by this column. No other type's input is a function that SQL can
        // name.
        .column("typinput regproc", type -> type.element() == null ? 0 : Oids.ARRAY_IN)
        .fixed("regproc", 0, "typoutput typreceive typsend")
        .column("typstorage " + Table.LETTER, TypeTables::storage)
        .fixed("bool", false, "typnotnull")
        .fixed("oid", 0, "typbasetype")
        .fixed("int4", -1, "typtypmod")
        .fixed("int4", 0, "typndims")
        .column("typcollation oid", TypeTables::collation)
        .fixed("text", null, "typdefaultbin typdefault")
        .fixed("text[]", null, "typacl");
  }

  private static Table<Procedure> functions() {
    return catalog(Oids.PG_PROC, "pg_proc", objects -> Procedure.ALL.stream())
        .column("oid oid", Procedure::oid)
        .column("proname name", Procedure::name)
        .inCatalogSchema("pronamespace")
        .fixed("oid", SessionFacts.USER_OID, "proowner")
        .fixed("oid", Oids.INTERNAL_LANGUAGE, "prolang")
        .column("prokind " + Table.LETTER, Procedure::kind)
        .fixed("bool", false, "prosecdef proleakproof")
        .column("proisstrict bool", Procedure::strict)
        .column("proretset bool", function -> !function.columns().isEmpty())
        .column(
            "provolatile " + Table.LETTER,
            function ->
                function.volatility() == Volatility.IMMUTABLE
                    ? "i"
                    : function.volatility() == Volatility.VOLATILE ? "v" : "s")
        .column(
            "proparallel " + Table.LETTER,
            function -> function.volatility() == Volatility.SESSION ? "r" : "s")
        .column("pronargs int2", function -> function.parameters().size())
        .fixed("int2", 0, "pronargdefaults")
        .column("prorettype oid", Procedure::resultOid)
        .column(
            "proargtypes text",
            function ->
                function.parameters().stream()
                    .map(type -> Integer.toString(type.oid()))
                    .collect(Collectors.joining(" ")))
        .fixed("oid[]", null, "proallargtypes")
        .fixed(Table.LETTER + "[]", null, "proargmodes")
        .fixed("text[]", null, "proargnames")
        .column("prosrc text", Procedure::name)
        .fixed("text", null, "probin")
        .fixed("text[]", null, "proconfig proacl");
  }
}
