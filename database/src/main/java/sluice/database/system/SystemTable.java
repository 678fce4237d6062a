package sluice.database.system;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.plan.Name;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** A system table: a source of objects, and for each column a name, a type and an extractor. */
public final class SystemTable<T> {
  private final long oid;
  private final Name name;
  private final Function<SystemView, ? extends Collection<T>> source;
  private final List<Field> fields = new ArrayList<>();
  private final List<Extractor<T>> extractors = new ArrayList<>();

  /**
   * Gives a column's value, in the form that {@link Values} describes. Any {@link Number} serves
   * for an integer.
   */
  public interface Extractor<T> {
    @Nullable Object of(T row);
  }

  /** The OID is below 16,384, and never changes. */
  public SystemTable(
      long oid, String schema, String name, Function<SystemView, ? extends Collection<T>> source) {
    this.oid = oid;
    this.name = new Name(schema, name);
    this.source = source;
  }

  public SystemTable<T> column(String column, SqlType type, Extractor<T> extractor) {
    fields.add(new Field(column, type));
    extractors.add(extractor);
    return this;
  }

  public Relation relation() {
    return Relation.of(oid, name, Relation.Sort.SYSTEM, fields);
  }

  /** Some columns of every row. */
  public Batch read(SystemView view, List<Integer> columns) {
    BatchBuilder rows =
        new BatchBuilder(columns.stream().map(column -> fields.get(column).type()).toList());
    for (T row : source.apply(view)) {
      rows.addRow(columns.stream().map(column -> extractors.get(column).of(row)).toArray());
    }
    return rows.build();
  }
}
