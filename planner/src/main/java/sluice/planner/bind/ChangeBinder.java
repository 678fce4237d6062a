package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.WRONG_OBJECT_TYPE;

import java.util.List;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.Write;
import sluice.planner.statement.Statement;
import sluice.values.catalog.Relation;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;

/** Binds {@code UPDATE} and {@code DELETE}. */
final class ChangeBinder {
  private final Write.Target written;
  private final WriteTarget target;
  private final @Nullable Plan others;
  private final Names names;

  private ChangeBinder(
      Write.Target written, @Nullable SqlNode from, String action, Binding binding) {
    this.written = written;
    Scope outer = WithQuery.declare(written.with(), Scope.root(binding, Clause.UPDATE));
    Relation relation =
        WriteTarget.writable(binding.relation(written.table()), written.table(), action);
    if (relation.isStream()) {
      throw error(WRONG_OBJECT_TYPE, written.table(), "cannot %s %s", action, relation.describe())
          .withHint(
              relation.owner() != 0
                  ? "Only its query writes it, and only appends. To change its rows, copy them with CREATE TABLE ... AS."
                  : "A stream only grows. Use a table, or remove rows with TRUNCATE or the retention option.");
    }
    target = WriteTarget.of(written, relation, outer);
    if (from == null) {
      others = null;
      names = target.names();
    } else {
      Source source = new FromBinder(outer).bind(from);
      others = source.plan();
      names = target.names().and(source.names().shift(relation.columns().size()), position(from));
    }
  }

  static Statement update(Write.Update update, Binding binding) {
    ChangeBinder change = new ChangeBinder(update.target(), update.from(), "update", binding);
    return new Statement.Update(
        change.target.relation(),
        change.others,
        change.condition(update.where()),
        change.target.assignments(update.assignments(), change.names),
        change.returning());
  }

  static Statement delete(Write.Delete delete, Binding binding) {
    ChangeBinder change = new ChangeBinder(delete.target(), delete.using(), "delete from", binding);
    return new Statement.Delete(
        change.target.relation(),
        change.others,
        change.condition(delete.where()),
        change.returning());
  }

  private Expr condition(@Nullable SqlNode where) {
    return target.outer().inner(names, Clause.WHERE).expressions().filter(where, "WHERE");
  }

  private List<Statement.Output> returning() {
    return target.returning(written.returning(), names);
  }
}
