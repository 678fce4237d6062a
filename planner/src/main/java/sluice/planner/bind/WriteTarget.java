package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.DUPLICATE_COLUMN;
import static sluice.values.error.SqlState.GENERATED_ALWAYS;
import static sluice.values.error.SqlState.INSUFFICIENT_PRIVILEGE;
import static sluice.values.error.SqlState.SYNTAX_ERROR;
import static sluice.values.error.SqlState.UNDEFINED_COLUMN;
import static sluice.values.error.SqlState.WRONG_OBJECT_TYPE;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Term;
import sluice.parser.syntax.Write;
import sluice.planner.statement.Statement;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;

/** The relation that a statement writes, under the name by which its expressions know it. */
record WriteTarget(Relation relation, String label, Scope outer) {
  static WriteTarget of(Write.Target target, Relation relation, Scope outer) {
    return new WriteTarget(
        relation, target.alias() == null ? relation.name().name() : target.alias(), outer);
  }

  static Relation writable(Relation relation, SqlNode name, String action) {
    if (relation.sort() == Relation.Sort.SYSTEM) {
      throw error(INSUFFICIENT_PRIVILEGE, name, "cannot %s %s", action, relation.describe());
    }
    if (relation.sort() == Relation.Sort.VIEW) {
      throw error(WRONG_OBJECT_TYPE, name, "cannot %s %s", action, relation.describe())
          .withHint("Write to the relations that the view reads.");
    }
    return relation;
  }

  /** The named columns, or without names all that {@code *} stands for. */
  static List<Integer> columns(Relation relation, List<SqlIdentifier> names) {
    if (names.isEmpty()) {
      return relation.shownColumns();
    }
    Set<Integer> columns = new LinkedHashSet<>();
    for (SqlIdentifier name : names) {
      if (!columns.add(column(relation, name))) {
        throw error(
            DUPLICATE_COLUMN, name, "column \"%s\" specified more than once", name.getSimple());
      }
    }
    return List.copyOf(columns);
  }

  private static int column(Relation relation, SqlIdentifier name) {
    int index = name.isSimple() ? relation.indexOf(name.getSimple()) : -1;
    if (index < 0) {
      SqlException error =
          error(
              UNDEFINED_COLUMN,
              name,
              "column \"%s\" of relation \"%s\" does not exist",
              name.names.get(0),
              relation.name());
      throw name.isSimple()
          ? error
          : error.withHint("A column to set takes no table name before it.");
    }
    return index;
  }

  static SqlException insertIntoGenerated(ColumnDefinition column, int position) {
    return generated("cannot insert a non-DEFAULT value into column \"%s\"", column, position);
  }

  private static SqlException generated(String message, ColumnDefinition column, int position) {
    return error(GENERATED_ALWAYS, position, message, column.name())
        .withDetail("Column \"" + column.name() + "\" is a generated column.");
  }

  Names names() {
    return Names.of(label, relation);
  }

  /** The assignments of a {@code SET}, whose values see the given names. */
  List<Statement.Assignment> assignments(List<Write.Assignment> written, Names names) {
    Scope scope = outer.inner(names, Clause.UPDATE);
    Map<Integer, Statement.Assignment> assignments = new LinkedHashMap<>();
    for (Write.Assignment assignment : written) {
      int position = position(assignment.value());
      List<Operand> fetched =
          assignment.row() && syntax(assignment.value()) instanceof Term.Subquery query
              ? new Subqueries(scope).columns(query.query(), position)
              : null;
      List<SqlNode> values =
          assignment.row() && syntax(assignment.value()) instanceof Term.Row row
              ? row.elements()
              : List.of(assignment.value());
      if (assignment.columns().size() != (fetched == null ? values : fetched).size()) {
        throw error(SYNTAX_ERROR, position, "number of columns does not match number of values");
      }
      for (int i = 0; i < assignment.columns().size(); i++) {
        SqlIdentifier name = assignment.columns().get(i);
        int index = column(relation, name);
        ColumnDefinition column = relation.columns().get(index);
        if (column.generated() != null
            && (fetched != null || !(syntax(values.get(i)) instanceof Term.Default))) {
          throw generated("column \"%s\" can only be updated to DEFAULT", column, position(name));
        }
        Expr value =
            column.generated() != null
                ? Exprs.column(relation.fields(), index)
                : fetched == null
                    ? scope.expressions().assigned(values.get(i), column)
                    : scope.conversions().assigned(fetched.get(i), column.field());
        if (assignments.put(index, new Statement.Assignment(index, value)) != null) {
          throw error(
              SYNTAX_ERROR, name, "multiple assignments to same column \"%s\"", column.name());
        }
      }
    }
    return List.copyOf(assignments.values());
  }

  List<Statement.Output> returning(List<QueryPart.Item> items, Names names) {
    SelectList list = SelectList.bind(items, outer.inner(names, Clause.RETURNING));
    list.settle();
    List<String> labels = list.names();
    List<Statement.Output> outputs = new ArrayList<>();
    for (Operand value : list.values()) {
      if (!Exprs.within(value.value(), 0, relation.columns().size())) {
        throw unsupported(
            value.position(),
            "returning a column of another relation",
            "Return only columns of \"" + label + "\".");
      }
      outputs.add(new Statement.Output(labels.get(outputs.size()), value.value()));
    }
    return List.copyOf(outputs);
  }
}
