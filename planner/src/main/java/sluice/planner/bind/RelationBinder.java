package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.DATATYPE_MISMATCH;
import static sluice.values.error.SqlState.DUPLICATE_COLUMN;
import static sluice.values.error.SqlState.DUPLICATE_OBJECT;
import static sluice.values.error.SqlState.INVALID_OBJECT_DEFINITION;
import static sluice.values.error.SqlState.INVALID_TABLE_DEFINITION;
import static sluice.values.error.SqlState.TOO_MANY_COLUMNS;
import static sluice.values.error.SqlState.UNDEFINED_COLUMN;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.Declaration;
import sluice.parser.syntax.TableElement;
import sluice.parser.syntax.Term;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Statement;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.catalog.SourceColumns;
import sluice.values.catalog.StreamOptions;
import sluice.values.catalog.Written;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Name;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * Binds the columns and constraints of a new stream or table, or of a column that is added to one.
 */
final class RelationBinder {
  private static final int MOST_COLUMNS = 1600;

  private final Binding binding;
  private final Name name;
  private final boolean stream;
  private final List<ColumnDefinition> columns;
  private final List<Relation.Check> checks;

  private RelationBinder(
      Binding binding,
      Name name,
      boolean stream,
      List<ColumnDefinition> columns,
      List<Relation.Check> checks) {
    this.binding = binding;
    this.name = name;
    this.stream = stream;
    this.columns = new ArrayList<>(columns);
    this.checks = new ArrayList<>(checks);
  }

  static Statement create(Declaration.CreateRelation create, Binding binding) {
    List<TableElement.Watermark> watermarks = only(create.elements(), TableElement.Watermark.class);
    List<TableElement.PrimaryKey> keys = only(create.elements(), TableElement.PrimaryKey.class);
    boolean stream = create.stream() || !watermarks.isEmpty();
    RelationBinder binder =
        new RelationBinder(
            binding, binding.nameForNew(create.name()), stream, List.of(), List.of());
    if (keys.size() > 1) {
      throw error(
          INVALID_TABLE_DEFINITION,
          keys.get(1).position(),
          "multiple primary keys for table \"%s\" are not allowed",
          binder.name);
    }
    if (watermarks.size() > 1) {
      throw error(
          INVALID_TABLE_DEFINITION,
          watermarks.get(1).position(),
          "multiple watermarks for stream \"%s\" are not allowed",
          binder.name);
    }
    if (stream && !keys.isEmpty()) {
      throw unsupported(
          keys.get(0).position(),
          create.stream()
              ? "a primary key on a stream"
              : "a table with both a primary key and a watermark",
          "Keep each key's last row in a materialized view, with QUALIFY row_number() OVER (PARTITION BY key ORDER BY PROCTIME() DESC) = 1. Without DESC it keeps the first. Or use a table without a watermark.");
    }
    if (!stream && !create.clauses().isEmpty()) {
      throw unsupported(
          position(create.clauses().get(0).tag()),
          "a side output in a table's definition",
          "Put the clause on the COPY that loads the table.");
    }
    binder.add(
        create.elements(),
        stream && create.options().containsKey(StreamOptions.CONNECTOR)
            ? SourceColumns.FIELDS
            : List.of());
    List<Integer> key = keys.isEmpty() ? List.of() : binder.primaryKey(keys.get(0));
    Relation.Watermark watermark =
        watermarks.isEmpty() ? null : binder.watermark(watermarks.get(0));
    Relation relation =
        new Relation(
            0,
            binder.name,
            stream ? Relation.Sort.STREAM : Relation.Sort.TABLE,
            List.copyOf(binder.columns),
            List.copyOf(binder.checks),
            key,
            watermark,
            create.options(),
            null,
            0,
            false);
    return new Definition.CreateRelation(
        relation, create.ifNotExists(), false, SideClauses.malformed(create.clauses(), binding));
  }

  static Statement addColumn(Declaration.AddColumn add, Binding binding) {
    Relation relation =
        WriteTarget.writable(binding.relation(add.relation()), add.relation(), "add a column to");
    if (!(add.elements().get(0) instanceof TableElement.Column column)
        || !only(add.elements(), TableElement.PrimaryKey.class).isEmpty()) {
      throw unsupported(
          position(add.relation()),
          "adding a constraint, key or watermark",
          "Declare it when the relation is created.");
    }
    int existing = relation.indexOf(column.name().getSimple());
    if (existing >= 0) {
      if (add.ifNotExists()) {
        return new Definition.AddColumn(
            relation, relation.columns().get(existing), List.of(), true);
      }
      throw error(
          DUPLICATE_COLUMN,
          column.name(),
          "column \"%s\" of relation \"%s\" already exists",
          column.name().getSimple(),
          relation.name());
    }
    RelationBinder binder =
        new RelationBinder(
            binding, relation.name(), relation.isStream(), relation.columns(), relation.checks());
    binder.add(add.elements(), List.of());
    return new Definition.AddColumn(
        relation,
        binder.columns.get(relation.columns().size()),
        List.copyOf(binder.checks.subList(relation.checks().size(), binder.checks.size())),
        add.ifNotExists());
  }

  private static <T extends TableElement> List<T> only(List<TableElement> elements, Class<T> kind) {
    return elements.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** Declares every column first, since an expression may name a later one. */
  private void add(List<TableElement> elements, List<Field> hidden) {
    List<TableElement.Column> added = only(elements, TableElement.Column.class);
    int first = columns.size();
    added.forEach(column -> declare(column, hidden));
    hidden.forEach(field -> columns.add(ColumnDefinition.of(field)));
    Scope row = row(Clause.GENERATED);
    for (int i = 0; i < added.size(); i++) {
      TableElement.Column column = added.get(i);
      Field field = columns.get(first + i).field();
      columns.set(
          first + i,
          new ColumnDefinition(
              field.name(),
              field.type(),
              column.notNull(),
              value(column.fallback(), field, Scope.root(binding, Clause.DEFAULT)),
              value(column.generated(), field, row),
              null));
    }
    for (int i = 0; i < added.size(); i++) {
      Written generated = columns.get(first + i).generated();
      if (generated != null) {
        checkGenerated(generated.expression(), added.get(i).name());
      }
    }
    only(elements, TableElement.Check.class).forEach(this::addCheck);
  }

  private void declare(TableElement.Column column, List<Field> hidden) {
    String label = column.name().getSimple();
    if (indexOf(label) >= 0) {
      throw error(DUPLICATE_COLUMN, column.name(), "column \"%s\" specified more than once", label);
    }
    if ((stream && label.equals("_offset")) || Field.names(hidden).contains(label)) {
      throw error(
          DUPLICATE_COLUMN,
          column.name(),
          "column name \"%s\" conflicts with a system column name",
          label);
    }
    if (columns.size() == MOST_COLUMNS) {
      throw error(
          TOO_MANY_COLUMNS, column.name(), "tables can have at most %d columns", MOST_COLUMNS);
    }
    SqlType type = TypeNames.ofColumn(column.type());
    if (column.collation() != null) {
      ExpressionBinder.checkCollation(column.collation(), type);
    }
    columns.add(ColumnDefinition.of(new Field(label, type)));
  }

  private @Nullable Written value(
      TableElement.@Nullable Written written, Field column, Scope scope) {
    return written == null
        ? null
        : new Written(
            binding.conversions.assigned(scope.expressions().operand(written.expression()), column),
            written.sql());
  }

  private void checkGenerated(Expr value, SqlNode column) {
    if (!Forms.isRepeatable(value)) {
      throw error(INVALID_OBJECT_DEFINITION, column, "generation expression is not immutable")
          .withHint("For a value such as now(), use DEFAULT.");
    }
    Exprs.usedColumns(List.of(value)).stream()
        .mapToObj(columns::get)
        .filter(used -> used.generated() != null)
        .forEach(
            used -> {
              throw error(
                  INVALID_OBJECT_DEFINITION,
                  column,
                  "cannot use generated column \"%s\" in column generation expression",
                  used.name());
            });
  }

  private void addCheck(TableElement.Check check) {
    Expr condition =
        row(Clause.CHECK).expressions().condition(check.condition().expression(), "CHECK");
    String label = check.name();
    if (label == null) {
      BitSet used = Exprs.usedColumns(List.of(condition));
      String stem =
          name.name()
              + (used.cardinality() == 1 ? "_" + columns.get(used.nextSetBit(0)).name() : "")
              + "_check";
      label = stem;
      for (int number = 1; hasCheck(label); number++) {
        label = stem + number;
      }
    } else if (hasCheck(label)) {
      throw error(
          DUPLICATE_OBJECT,
          check.condition().expression(),
          "check constraint \"%s\" already exists",
          label);
    }
    checks.add(new Relation.Check(label, new Written(condition, check.condition().sql())));
  }

  private boolean hasCheck(String label) {
    return checks.stream().anyMatch(check -> check.name().equals(label));
  }

  private List<Integer> primaryKey(TableElement.PrimaryKey key) {
    List<Integer> indexes = new ArrayList<>();
    for (SqlIdentifier column : key.columns()) {
      int index = required(column, "key");
      if (indexes.contains(index)) {
        throw error(
            DUPLICATE_COLUMN,
            column,
            "column \"%s\" appears twice in primary key constraint",
            column.getSimple());
      }
      binding.conversions.comparable(
          new Operand(new Expr.ColumnRef(index, columns.get(index).type()), position(column)),
          "equality");
      indexes.add(index);
    }
    return List.copyOf(indexes);
  }

  private Relation.Watermark watermark(TableElement.Watermark watermark) {
    int index = required(watermark.column(), "watermark");
    ColumnDefinition column = columns.get(index);
    if (!column.type().isTimestamp()) {
      throw error(
              DATATYPE_MISMATCH,
              watermark.column(),
              "event-time column \"%s\" must be of type timestamp or timestamptz, not %s",
              column.name(),
              column.type())
          .withHint("Compute a timestamp in a column GENERATED ALWAYS AS (...) STORED.");
    }
    SqlNode time = watermark.value();
    long delay = 0;
    if (syntax(time) instanceof Term.Operator minus
        && minus.symbol().equals("-")
        && minus.operands().size() == 2) {
      time = minus.operands().get(0);
      delay =
          WindowShapes.length(minus.operands().get(1), row(Clause.CONSTANT), "a watermark's delay");
    }
    if (delay < 0
        || !(time instanceof SqlIdentifier named && named.names.equals(List.of(column.name())))) {
      throw error(
              INVALID_OBJECT_DEFINITION,
              watermark.value(),
              "a watermark must be its column, less a delay that is not negative")
          .withHint(
              "Write WATERMARK FOR %1$s AS %1$s - INTERVAL '5 seconds'."
                  .formatted(Identifiers.quote(column.name())));
    }
    return new Relation.Watermark(index, delay, Relation.Origin.DECLARED, null);
  }

  /** Finds a column that a constraint names, and makes it {@code NOT NULL}. */
  private int required(SqlIdentifier column, String constraint) {
    int index = indexOf(column.getSimple());
    if (index < 0) {
      throw error(
          UNDEFINED_COLUMN,
          column,
          "column \"%s\" named in %s does not exist",
          column.getSimple(),
          constraint);
    }
    columns.set(index, columns.get(index).asNotNull());
    return index;
  }

  private int indexOf(String column) {
    return columns.stream().map(ColumnDefinition::name).toList().indexOf(column);
  }

  private Scope row(Clause clause) {
    List<Field> fields = columns.stream().map(ColumnDefinition::field).toList();
    return Scope.root(binding, clause)
        .inner(
            Names.of(new Names.Range(name.name(), null, Names.entries(fields, i -> false))),
            clause);
  }
}
