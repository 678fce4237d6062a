package sluice.database.system.postgres;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.system.SystemTable;
import sluice.values.expression.Environment;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Declares a system table briefly, since Postgres's have many columns that never vary here. */
final class Table<T> {
  /** The type of the columns that hold one letter. */
  static final String LETTER = "\"char\"";

  private final SystemTable<T> table;

  Table(long oid, String schema, String name, Function<Environment, Stream<T>> rows) {
    table = new SystemTable<>(oid, schema, name, view -> rows.apply(view.environment()).toList());
  }

  static <T> Table<T> of(
      long oid, String schema, String name, Function<PostgresCatalog, Stream<T>> rows) {
    return new Table<>(
        oid, schema, name, environment -> rows.apply(environment.service(PostgresCatalog.class)));
  }

  static <T> Table<T> catalog(long oid, String name, Function<PostgresCatalog, Stream<T>> rows) {
    return of(oid, PostgresCatalog.PG_CATALOG, name, rows);
  }

  /** Adds a column that is declared by its name, a space and its type. */
  Table<T> column(String declaration, SystemTable.Extractor<T> value) {
    int space = declaration.indexOf(' ');
    table.column(declaration.substring(0, space), type(declaration.substring(space + 1)), value);
    return this;
  }

  /** Adds columns of one type and one value, whose names are parted by spaces. */
  Table<T> fixed(String type, @Nullable Object value, String names) {
    Arrays.stream(names.split(" ")).forEach(name -> table.column(name, type(type), row -> value));
    return this;
  }

  /** Adds a column that holds the OID of {@code pg_catalog}. */
  Table<T> inCatalogSchema(String name) {
    return fixed("oid", Catalog.SYSTEM_SCHEMAS.get(PostgresCatalog.PG_CATALOG), name);
  }

  SystemTable<T> build() {
    return table;
  }

  private static SqlType type(String name) {
    return name.endsWith("[]")
        ? SqlType.arrayOf(type(name.substring(0, name.length() - 2)))
        : SqlType.of(requireNonNull(Types.byName(name)));
  }
}
