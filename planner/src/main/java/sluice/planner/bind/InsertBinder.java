package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;
import static sluice.values.error.SqlState.SYNTAX_ERROR;
import static sluice.values.error.SqlState.UNDEFINED_OBJECT;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.Declaration;
import sluice.parser.syntax.Nodes;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Term;
import sluice.parser.syntax.Write;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Mention;
import sluice.planner.statement.Statement;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.type.SqlType;

/** Binds {@code INSERT}, which either runs once or defines a query. */
final class InsertBinder {
  private final Write.Insert insert;
  private final Binding binding;
  private final Scope scope;
  private final SqlIdentifier table;

  InsertBinder(Write.Insert insert, Binding binding) {
    this.insert = insert;
    this.binding = binding;
    scope = WithQuery.declare(insert.target().with(), Scope.root(binding, Clause.VALUES));
    table = insert.target().table();
  }

  Statement bind() {
    SqlNode source = insert.source();
    if (source == null) {
      return once(target(), List.of(), Query.singleRow());
    }
    if (syntax(source) instanceof QueryPart.Values values && insert.clauses().isEmpty()) {
      return values(values);
    }
    Query query = QueryBinder.bind(source, scope).withoutRecords();
    if (!insert.clauses().isEmpty()
        || binding.find(table) == null && !isPlain()
        || binding.readsStream(query.plan())
        || callsProcessFunction(query.plan())) {
      return query(null, false, Map.of(), query);
    }

    Relation target = target();
    List<Operand> values = query.columns();
    List<Integer> columns = filled(target, query.positions());
    List<SqlType> types = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      ColumnDefinition column = target.columns().get(columns.get(i));
      if (column.generated() != null) {
        throw WriteTarget.insertIntoGenerated(column, values.get(i).position());
      }
      types.add(binding.conversions.assigned(values.get(i), column.field()).type());
    }
    return once(target, columns, query.as(types, binding.conversions));
  }

  Statement named(Declaration.CreateQuery create) {
    SqlNode source = insert.source();
    if (source == null) {
      throw unsupported(
          position(table), "DEFAULT VALUES in a continuous query", "Give it a SELECT.");
    }
    return query(
        Binding.mention(create.name()),
        create.ifNotExists(),
        create.options(),
        QueryBinder.bind(source, scope).withoutRecords());
  }

  private static boolean callsProcessFunction(Plan plan) {
    return plan instanceof Plan.Process
        || plan.inputs().stream().anyMatch(InsertBinder::callsProcessFunction);
  }

  /** Whether the statement has a clause that only a plain insert may have. */
  private boolean isPlain() {
    return insert.onConflict() != null || !insert.target().returning().isEmpty();
  }

  private Relation target() {
    return WriteTarget.writable(binding.relation(table), table, "insert into");
  }

  private Statement query(
      @Nullable Mention name, boolean ifNotExists, Map<String, String> options, Query query) {
    if (isPlain()) {
      throw unsupported(
          position(table),
          (insert.onConflict() != null ? "ON CONFLICT" : "RETURNING")
              + " in a continuous query or with side outputs",
          "A result that updates is upserted by its key. To read a stream once, copy it with CREATE TABLE ... AS.");
    }
    Relation target = binding.find(table);
    List<SqlType> types =
        target == null
            ? List.of()
            : WriteTarget.columns(target, insert.columns()).stream()
                .map(i -> target.columns().get(i).type())
                .toList();
    Plan plan = query.settled(types, binding.conversions);
    return new Definition.CreateQuery(
        name,
        ifNotExists,
        false,
        options,
        Binding.mention(table),
        Binding.mentions(insert.columns()),
        plan,
        SideClauses.of(insert.clauses(), binding),
        binding.uses(),
        insert.sql());
  }

  /** The columns that values at these positions fill. */
  private List<Integer> filled(Relation target, List<Integer> positions) {
    List<Integer> columns = WriteTarget.columns(target, insert.columns());
    if (positions.size() > columns.size()) {
      throw error(
          SYNTAX_ERROR,
          positions.get(columns.size()),
          "INSERT has more expressions than target columns");
    }
    if (positions.size() < insert.columns().size()) {
      throw error(
          SYNTAX_ERROR,
          insert.columns().get(positions.size()),
          "INSERT has more target columns than expressions");
    }
    return columns.subList(0, positions.size());
  }

  /** Each value takes its column's type by itself, so the rows need not agree with one another. */
  private Statement values(QueryPart.Values values) {
    Relation target = target();
    int width = QueryBinder.width(values);
    List<Integer> columns =
        filled(target, values.rows().get(0).stream().map(Nodes::position).toList());
    ExpressionBinder expressions = scope.inner(Names.NONE, Clause.VALUES).expressions();
    List<List<Expr>> rows = new ArrayList<>(values.rows().size());
    for (List<SqlNode> written : values.rows()) {
      List<Expr> row = new ArrayList<>(width);
      for (int i = 0; i < width; i++) {
        ColumnDefinition column = target.columns().get(columns.get(i));
        if (column.generated() == null) {
          row.add(expressions.assigned(written.get(i), column));
        } else if (!(syntax(written.get(i)) instanceof Term.Default)) {
          throw WriteTarget.insertIntoGenerated(column, position(written.get(i)));
        }
      }
      rows.add(row);
    }
    List<Integer> stored =
        columns.stream().filter(i -> target.columns().get(i).generated() == null).toList();
    return once(
        target,
        stored,
        new Plan.Rows(rows, stored.stream().map(i -> target.columns().get(i).field()).toList()));
  }

  private Statement once(Relation relation, List<Integer> columns, Plan source) {
    if (!insert.clauses().isEmpty()) {
      throw unsupported(position(table), "DEFAULT VALUES with side outputs", "Give it a SELECT.");
    }
    WriteTarget target = WriteTarget.of(insert.target(), relation, scope);
    Write.OnConflict onConflict = insert.onConflict();
    return new Statement.Insert(
        relation,
        columns,
        source,
        onConflict == null ? null : onConflict(onConflict, target),
        insert.target().returning().isEmpty()
            ? List.of()
            : target.returning(insert.target().returning(), target.names()));
  }

  private Statement.OnConflict onConflict(Write.OnConflict written, WriteTarget target) {
    Relation relation = target.relation();
    SqlIdentifier constraint = written.constraint();
    if (constraint != null) {
      if (relation.primaryKey().isEmpty()
          || !constraint.getSimple().equals(relation.name().name() + "_pkey")) {
        throw error(
                UNDEFINED_OBJECT,
                constraint,
                "constraint \"%s\" for table \"%s\" does not exist",
                constraint.getSimple(),
                relation.name())
            .withHint("Name the key's columns instead.");
      }
    } else if (written.columns().isEmpty()) {
      if (!written.assignments().isEmpty()) {
        throw error(
                SYNTAX_ERROR,
                written.position(),
                "ON CONFLICT DO UPDATE requires inference specification or constraint name")
            .withHint("For example, ON CONFLICT (column_name).");
      }
    } else if (!Set.copyOf(WriteTarget.columns(relation, written.columns()))
        .equals(Set.copyOf(relation.primaryKey()))) {
      throw error(
              INVALID_COLUMN_REFERENCE,
              written.position(),
              "there is no unique or exclusion constraint matching the ON CONFLICT specification")
          .withHint("Name the columns of the table's primary key.");
    }
    Names names =
        target
            .names()
            .and(
                Names.of("excluded", relation).shift(relation.columns().size()),
                written.position());
    return new Statement.OnConflict(
        target.assignments(written.assignments(), names),
        scope.inner(names, Clause.WHERE).expressions().filter(written.where(), "WHERE"));
  }
}
