package sluice.database.system.postgres;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.User;
import sluice.planner.bind.Identifiers;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.catalog.Written;
import sluice.values.plan.Exprs;
import sluice.values.type.SqlType;

/**
 * A row of {@code pg_class}: a relation, or the index that stands for its primary key.
 *
 * @param definition the query of a view or a materialized view, if the user may see it
 * @param rights its access list, as Postgres writes it
 */
record ClassEntry(
    Relation relation,
    long schemaOid,
    boolean index,
    @Nullable String definition,
    User owner,
    @Nullable List<String> rights) {
  /** A column, numbered from 1. */
  record Attribute(ClassEntry owner, int number, ColumnDefinition column) {
    SqlType type() {
      return column.type();
    }

    /** The default, or the expression of a generated column. */
    @Nullable String expression() {
      Written written = column.generated() != null ? column.generated() : column.fallback();
      return written == null || owner.index ? null : written.sql();
    }
  }

  /** A primary key, or with a condition, a check. Its columns are numbered from 1. */
  record Constraint(
      long oid, String name, ClassEntry table, List<Long> columns, @Nullable String condition) {
    boolean isKey() {
      return condition == null;
    }

    String definition() {
      return isKey() ? "PRIMARY KEY (" + table.keyNames() + ")" : "CHECK (" + condition + ")";
    }
  }

  long oid() {
    return index ? Oids.index(relation) : relation.id();
  }

  String schema() {
    return relation.name().schema();
  }

  String name() {
    return index ? keyName() : relation.name().name();
  }

  /** The letter in {@code relkind}. */
  String kind() {
    return index
        ? "i"
        : relation.materialized() ? "m" : relation.sort() == Relation.Sort.VIEW ? "v" : "r";
  }

  /** The key of a table that a query keeps is the query's affair, and may hold NULL. */
  boolean hasKey() {
    return !index && !relation.primaryKey().isEmpty() && relation.owner() == 0;
  }

  /** The columns that {@code *} stands for. */
  List<Attribute> attributes() {
    List<ColumnDefinition> columns = index ? keyColumns() : relation.columns();
    return IntStream.range(0, columns.size())
        .filter(i -> index || !relation.isHidden(i))
        .mapToObj(i -> new Attribute(this, i + 1, columns.get(i)))
        .toList();
  }

  List<Constraint> constraints() {
    List<Constraint> constraints = new ArrayList<>();
    if (hasKey()) {
      constraints.add(
          new Constraint(Oids.primaryKey(relation), keyName(), this, keyNumbers(), null));
    }
    for (int i = 0; !index && i < relation.checks().size(); i++) {
      Relation.Check check = relation.checks().get(i);
      List<Long> columns =
          Exprs.usedColumns(List.of(check.condition().expression())).stream()
              .mapToObj(column -> column + 1L)
              .toList();
      constraints.add(
          new Constraint(
              Oids.check(relation, i), check.name(), this, columns, check.condition().sql()));
    }
    return constraints;
  }

  List<Long> keyNumbers() {
    return relation.primaryKey().stream().map(column -> column + 1L).toList();
  }

  String indexDefinition() {
    return "CREATE UNIQUE INDEX %s ON %s.%s USING btree (%s)"
        .formatted(
            Identifiers.quote(keyName()),
            Identifiers.quote(schema()),
            Identifiers.quote(relation.name().name()),
            keyNames());
  }

  private String keyName() {
    return relation.name().name() + "_pkey";
  }

  private String keyNames() {
    return keyColumns().stream()
        .map(column -> Identifiers.quote(column.name()))
        .collect(Collectors.joining(", "));
  }

  private List<ColumnDefinition> keyColumns() {
    return relation.primaryKey().stream().map(relation.columns()::get).toList();
  }
}
