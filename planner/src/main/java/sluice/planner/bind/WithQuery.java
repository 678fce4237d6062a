package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.DUPLICATE_ALIAS;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlWithItem;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;

/** A query of a {@code WITH} clause. It is planned anew wherever it is named. */
final class WithQuery {
  private final SqlWithItem item;
  private final Scope scope;
  private final boolean changeable;
  private @Nullable SqlNode user;

  private WithQuery(SqlWithItem item, Scope scope) {
    this.item = item;
    this.scope = scope;
    List<Expr> expressions = new ArrayList<>();
    Plans.walk(plan(), operator -> expressions.addAll(operator.expressions()));
    changeable = expressions.stream().anyMatch(Forms::isVolatile);
  }

  /** The scope that has the clause's queries. */
  static Scope declare(@Nullable SqlNodeList items, Scope outer) {
    if (items == null) {
      return outer;
    }
    Scope scope = outer;
    Set<String> names = new HashSet<>();
    for (SqlNode node : items) {
      SqlWithItem item = (SqlWithItem) node;
      if (item.recursive.booleanValue()) {
        throw unsupported(
            position(items), "WITH RECURSIVE", "Use generate_series, or a join for each level.");
      }
      if (!names.add(item.name.getSimple())) {
        throw error(
            DUPLICATE_ALIAS,
            item,
            "WITH query name \"%s\" specified more than once",
            item.name.getSimple());
      }
      scope = scope.adding(new WithQuery(item, scope));
    }
    return scope;
  }

  String name() {
    return item.name.getSimple();
  }

  Plan use(SqlNode mention) {
    if (changeable && user != null && user != mention) {
      throw runsAgain(position(mention));
    }
    user = mention;
    Plan plan = plan();
    if (changeable) {
      scope.binding().correlations.requireOneRun(plan, this, position(mention));
    }
    return plan;
  }

  static SqlException runsAgain(int position) {
    return unsupported(
        position,
        "reading more than once a WITH query that calls a volatile function",
        "Store its rows with CREATE TABLE ... AS.");
  }

  private Plan plan() {
    Plan plan = QueryBinder.bind(item.query, scope).settled(List.of(), scope.conversions());
    List<SqlIdentifier> columns =
        item.columnList == null
            ? List.of()
            : item.columnList.stream().map(SqlIdentifier.class::cast).toList();
    if (columns.size() > plan.width()) {
      throw error(
          INVALID_COLUMN_REFERENCE,
          item,
          "WITH query \"%s\" has %d columns available but %d columns specified",
          name(),
          plan.width(),
          columns.size());
    }
    return Query.renamed(plan, columns);
  }
}
