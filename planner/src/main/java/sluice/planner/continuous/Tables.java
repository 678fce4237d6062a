package sluice.planner.continuous;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.planner.bind.Assignments;
import sluice.planner.bind.Namespace;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Mention;
import sluice.planner.statement.SideClause;
import sluice.values.Lists;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Name;
import sluice.values.type.Field;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * Finds or designs the target and the side tables, and matches the rows' values to their columns.
 */
final class Tables {
  private static final Set<String> WITHOUT_WATERMARK =
      Set.of(Dataflow.LATE, Dataflow.ERROR, Dataflow.UNMATCHED, Dataflow.MALFORMED);

  private final Draft draft;
  private final Namespace namespace;
  private final List<SideClause> clauses;
  private final Map<Name, Relation> created = new LinkedHashMap<>();
  private @Nullable Relation updatedTarget;

  /** A value on its way to a column. */
  private record Value(String name, Expr expression, Part.Role role, int position) {}

  Tables(Draft draft, List<SideClause> clauses) {
    this.draft = draft;
    this.clauses = clauses;
    namespace = draft.context().namespace();
  }

  List<Relation> created() {
    return List.copyOf(created.values());
  }

  /** The result, with the event time that its target is to inherit. */
  Part timedForTarget(Definition.CreateQuery statement, Part result) {
    if (result.updates() || draft.options().corrects() || draft.once()) {
      return result;
    }
    Relation relation = statement.materialized() ? null : find(statement.target());
    if (relation == null) {
      return StoredTime.forNewStream(result);
    }
    Relation.Watermark watermark = relation.watermark();
    if (watermark == null || watermark.origin() == Relation.Origin.DECLARED) {
      return result;
    }
    List<Integer> columns =
        byPosition(relation, statement.columns(), result.width(), statement.target());
    return StoredTime.forStream(result, relation, columns, draft);
  }

  Dataflow.Sink target(Definition.CreateQuery statement, Part result) {
    Mention name = statement.target();
    boolean updates = result.updates() || draft.options().corrects();
    List<Value> values = new ArrayList<>();
    for (Field field : result.fields()) {
      values.add(
          new Value(
              field.name(),
              Exprs.column(result.fields(), values.size()),
              updates ? Part.Role.PLAIN : result.roles().get(values.size()),
              name.position()));
    }
    Relation relation = statement.materialized() ? null : find(name);
    boolean exists = relation != null;
    if (relation == null) {
      List<Integer> key =
          updates
              ? result.keys().stream()
                  .min(Comparator.comparingInt(Set::size))
                  .orElse(Set.of())
                  .stream()
                  .sorted()
                  .toList()
              : List.of();
      relation = create(name, statement.columns(), values, updates, key);
    }
    List<Integer> columns =
        byPosition(relation, exists ? statement.columns() : List.of(), values.size(), name);
    if (updates && exists) {
      requireKey(relation, columns, result, name);
    }
    updatedTarget = updates ? relation : null;
    return sink(relation, columns, values, updates);
  }

  Dataflow.Side side(SideClause clause, SideRow row) {
    Relation relation = find(clause.table());
    if (relation != null && relation.equals(updatedTarget)) {
      throw invalid(
          relation.describe()
              + " holds a result that updates, so a side output cannot append to it",
          "Name another table.",
          clause.table());
    }
    List<Value> values =
        clause.select() != null ? selected(clause.select(), row) : values(row, wanted(row), clause);
    List<Integer> columns;
    if (relation == null) {
      relation = create(clause.table(), clause.columns(), values, false, List.of());
      columns = byPosition(relation, List.of(), values.size(), clause.table());
    } else if (clause.select() != null) {
      columns = byPosition(relation, clause.columns(), values.size(), clause.table());
    } else {
      values = forExisting(clause, row, relation);
      columns =
          clause.columns().isEmpty()
              ? values.stream().map(Value::name).map(relation::indexOf).toList()
              : byPosition(relation, clause.columns(), values.size(), clause.table());
    }
    List<Expr> select = new ArrayList<>();
    List<Value> shaped = new ArrayList<>();
    for (Value value : values) {
      Expr expression =
          value.expression.type().kind() == Kind.UNKNOWN
              ? cast(value, relation, columns.get(select.size()))
              : value.expression;
      shaped.add(
          new Value(
              value.name,
              new Expr.ColumnRef(select.size(), expression.type()),
              value.role,
              value.position));
      select.add(expression);
    }
    return new Dataflow.Side(
        clause.tag().name(), row.fields(), select, sink(relation, columns, shaped, false));
  }

  /** The row's own columns, then those that its tag adds. */
  private static List<Integer> wanted(SideRow row) {
    return Lists.concat(
        row.own(),
        row.added().stream().map(column -> row.fields().size() + column.ordinal()).toList());
  }

  /**
   * Without a {@code SELECT}, an existing table is filled by name. A column list that names none of
   * the row's columns takes them in order.
   */
  private static List<Value> forExisting(SideClause clause, SideRow row, Relation relation) {
    Map<String, Value> available = new LinkedHashMap<>();
    values(row, row.visible(true), clause)
        .forEach(value -> available.putIfAbsent(value.name, value));
    List<String> listed = clause.columns().stream().map(Mention::name).toList();
    if (!available.keySet().containsAll(listed)) {
      return values(row, listed.size() > row.own().size() ? wanted(row) : row.own(), clause);
    }
    Stream<String> names =
        listed.isEmpty()
            ? relation.columns().stream()
                .filter(column -> column.generated() == null)
                .map(ColumnDefinition::name)
            : listed.stream();
    List<Value> values = names.map(available::get).filter(Objects::nonNull).toList();
    if (values.isEmpty()) {
      throw new SqlException(
              SqlState.DATATYPE_MISMATCH,
              relation.describe()
                  + " has none of the columns of side output \""
                  + clause.tag().name()
                  + "\"")
          .withHint(
              "Add SELECT and the values for its columns. The row has: "
                  + String.join(", ", available.keySet())
                  + ".")
          .at(clause.table().position());
    }
    return values;
  }

  private static List<Value> values(SideRow row, List<Integer> columns, SideClause clause) {
    List<Field> all = row.extended();
    return columns.stream()
        .map(
            column ->
                new Value(
                    all.get(column).name(),
                    Exprs.column(all, column),
                    role(row, column),
                    clause.table().position()))
        .toList();
  }

  private List<Value> selected(SideClause.Shape select, SideRow row) {
    List<Integer> visible = row.visible(true);
    List<Value> values = new ArrayList<>();
    for (SideClause.Item item : select.bind(row.scope(visible))) {
      Expr expression = draft.withValues(Exprs.renumber(item.value(), visible::get));
      draft.requireRepeatable(expression, false);
      values.add(
          new Value(
              item.name(), expression, role(row, Part.columnOf(expression)), item.position()));
    }
    return values;
  }

  private static Part.Role role(SideRow row, int column) {
    return column >= 0 && column < row.roles().size() ? row.roles().get(column) : Part.Role.PLAIN;
  }

  /** The relation of that name, if there is one and a query may write it. */
  private @Nullable Relation find(Mention name) {
    Relation relation = namespace.find(name.schema(), name.name());
    if (relation == null) {
      return created.get(newName(name));
    }
    if (relation.view() != null
        || relation.sort() == Relation.Sort.SYSTEM
        || relation.id() == DeadLetters.STREAM.id()) {
      throw new SqlException(
              SqlState.WRONG_OBJECT_TYPE, "cannot insert into " + relation.describe())
          .withHint("Name a stream or a table of your own.")
          .at(name.position());
    }
    if (relation.hasConnector()) {
      throw relation.refuseWriter().at(name.position());
    }
    if (relation.owner() != 0) {
      throw invalid(
          relation.describe() + " is kept by a query, which alone may write it",
          "Name another table, or drop that query.",
          name);
    }
    return relation;
  }

  private Relation create(
      Mention name, List<Mention> listed, List<Value> values, boolean updates, List<Integer> key) {
    if (listed.size() > values.size()) {
      throw syntax("INSERT has more target columns than expressions", listed.get(values.size()));
    }
    boolean stream = !updates && !draft.once();
    boolean timed =
        stream
            && clauses.stream()
                .noneMatch(
                    clause ->
                        WITHOUT_WATERMARK.contains(clause.tag().name())
                            && clause.table().name().equals(name.name()));
    Relation.Watermark watermark =
        timed ? StoredTime.watermark(values.stream().map(Value::role).toList()) : null;
    int time =
        watermark == null || StoredTime.mayBeNull(values.get(watermark.column()).role)
            ? -1
            : watermark.column();
    List<ColumnDefinition> columns = new ArrayList<>();
    for (Value value : values) {
      String column =
          columns.size() < listed.size() ? listed.get(columns.size()).name() : value.name;
      if (columns.stream().anyMatch(other -> other.name().equals(column))
          || stream && column.equals(Origin.OFFSET)) {
        throw new SqlException(
                SqlState.DUPLICATE_COLUMN,
                "\"%s\" would have two columns named \"%s\"".formatted(name, column))
            .withHint(
                "Give one of them another name with AS, in the query or in a SELECT after the side table.")
            .at(value.position);
      }
      SqlType type = value.expression.type();
      ColumnDefinition definition =
          ColumnDefinition.of(new Field(column, type.kind() == Kind.UNKNOWN ? SqlType.TEXT : type));
      columns.add(columns.size() == time ? definition.asNotNull() : definition);
    }

    Relation relation =
        new Relation(
            draft.context().ids().getAsLong(),
            newName(name),
            stream ? Relation.Sort.STREAM : Relation.Sort.TABLE,
            columns,
            List.of(),
            key,
            watermark,
            Map.of(),
            null,
            0,
            false);
    created.put(relation.name(), relation);
    return relation;
  }

  private Name newName(Mention name) {
    try {
      return namespace.nameForNew(name.schema(), name.name());
    } catch (SqlException error) {
      throw error.at(name.position());
    }
  }

  /** The columns that so many values fill: those listed, or else the first. */
  private static List<Integer> byPosition(
      Relation relation, List<Mention> listed, int count, Mention name) {
    if (count > (listed.isEmpty() ? relation.columns().size() : listed.size())) {
      throw syntax(
          "INSERT has more expressions than " + relation.describe() + " has target columns", name);
    }
    if (count < listed.size()) {
      throw syntax("INSERT has more target columns than expressions", listed.get(count));
    }
    List<Integer> columns = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Mention mention =
          listed.isEmpty()
              ? new Mention(null, relation.columns().get(i).name(), name.position())
              : listed.get(i);
      int column = relation.indexOf(mention.name());
      if (column < 0) {
        throw new SqlException(
                SqlState.UNDEFINED_COLUMN,
                "column \"%s\" of relation \"%s\" does not exist"
                    .formatted(mention, relation.name()))
            .at(mention.position());
      }
      if (columns.contains(column)) {
        throw new SqlException(
                SqlState.DUPLICATE_COLUMN, "column \"" + mention + "\" specified more than once")
            .at(mention.position());
      }
      if (relation.columns().get(column).generated() != null) {
        throw new SqlException(
                SqlState.GENERATED_ALWAYS,
                "cannot insert a non-DEFAULT value into column \"" + mention + "\"")
            .withDetail("Column \"" + mention + "\" is a generated column.")
            .at(mention.position());
      }
      columns.add(column);
    }
    return columns;
  }

  private static void requireKey(
      Relation relation, List<Integer> columns, Part result, Mention name) {
    Set<Integer> primaryKey = Set.copyOf(relation.primaryKey());
    if (primaryKey.isEmpty()
        || result.keys().stream()
            .noneMatch(
                key ->
                    key.stream()
                        .map(columns::get)
                        .collect(Collectors.toSet())
                        .equals(primaryKey))) {
      String key =
          result.keys().stream()
              .limit(1)
              .flatMap(one -> one.stream().sorted())
              .map(c -> relation.columns().get(columns.get(c)).name())
              .collect(Collectors.joining(", "));
      throw invalid(
          "the result updates, but "
              + relation.describe()
              + (relation.isStream()
                  ? " can only be appended to"
                  : " does not have the result's key as its primary key"),
          "Name a table that does not exist yet"
              + (key.isEmpty() ? "." : ", or one with PRIMARY KEY (" + key + ")."),
          name);
    }
  }

  private Dataflow.Sink sink(
      Relation relation, List<Integer> columns, List<Value> values, boolean updates) {
    Relation.Watermark watermark = relation.watermark();
    int time =
        watermark == null || watermark.origin() == Relation.Origin.DECLARED
            ? -1
            : columns.indexOf(watermark.column());
    List<Expr> casts =
        IntStream.range(0, values.size())
            .mapToObj(i -> cast(values.get(i), relation, columns.get(i)))
            .toList();
    Part.Role role =
        time < 0 || Part.columnOf(casts.get(time)) < 0 ? Part.Role.PLAIN : values.get(time).role;
    EventTime passed =
        watermark != null
                && watermark.origin() == Relation.Origin.WINDOW_END
                && role.bound() != Part.Bound.END
            ? null
            : role.time();
    if (passed != null) {
      passed.use(null);
    }
    return new Dataflow.Sink(
        relation.id(), relation.name().toString(), columns, casts, passed != null, updates);
  }

  private Expr cast(Value value, Relation relation, int column) {
    try {
      return Assignments.cast(
          value.expression, relation.fields().get(column), draft.context().environment().formats());
    } catch (SqlException error) {
      throw error.at(value.position);
    }
  }

  private static SqlException invalid(String message, String hint, Mention at) {
    return new SqlException(SqlState.INVALID_OBJECT_DEFINITION, message)
        .withHint(hint)
        .at(at.position());
  }

  private static SqlException syntax(String message, Mention at) {
    return new SqlException(SqlState.SYNTAX_ERROR, message).at(at.position());
  }
}
