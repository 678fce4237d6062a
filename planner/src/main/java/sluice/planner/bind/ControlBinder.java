package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;

import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import sluice.parser.syntax.Control;
import sluice.parser.syntax.Write;
import sluice.planner.statement.SessionCommand;
import sluice.planner.statement.Statement;
import sluice.values.catalog.Relation;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/** Binds the statements that the session carries out itself. */
final class ControlBinder {
  private ControlBinder() {}

  static Statement bind(Control control, Binding binding) {
    if (control instanceof Control.Begin begin) {
      return new SessionCommand.Begin(
          begin.modes().isolation(), begin.modes().readOnly(), begin.tag());
    }
    if (control instanceof Control.SetTransaction set) {
      return new SessionCommand.SetTransaction(
          set.session(), set.modes().isolation(), set.modes().readOnly());
    }
    if (control instanceof Control.Commit) {
      return new SessionCommand.Commit();
    }
    if (control instanceof Control.Rollback rollback) {
      return new SessionCommand.Rollback(rollback.savepoint());
    }
    if (control instanceof Control.Savepoint savepoint) {
      return new SessionCommand.Savepoint(savepoint.name());
    }
    if (control instanceof Control.Release release) {
      return new SessionCommand.Release(release.savepoint());
    }
    if (control instanceof Control.SetSetting set) {
      return new SessionCommand.SetSetting(set.name(), set.values(), set.local());
    }
    if (control instanceof Control.ResetSetting reset) {
      return new SessionCommand.ResetSetting(reset.name());
    }
    if (control instanceof Control.ShowSetting show) {
      return new SessionCommand.ShowSetting(show.name());
    }
    if (control instanceof Control.Discard discard) {
      return new SessionCommand.Discard(discard.what());
    }
    if (control instanceof Control.Prepare prepare) {
      return new SessionCommand.Prepare(
          prepare.name(),
          prepare.types().stream().map(type -> TypeNames.resolve(type).unlimited()).toList(),
          prepare.sql());
    }
    if (control instanceof Control.Deallocate deallocate) {
      return new SessionCommand.Deallocate(deallocate.name());
    }
    if (control instanceof Control.Fetch fetch) {
      return new SessionCommand.Fetch(fetch.cursor(), fetch.count(), fetch.move(), fetch.options());
    }
    if (control instanceof Control.Close close) {
      return new SessionCommand.Close(close.cursor());
    }
    return withNames(control, binding);
  }

  private static Statement withNames(Control control, Binding binding) {
    if (control instanceof Control.Execute execute) {
      List<Operand> arguments =
          Scope.root(binding.withoutParameters(), Clause.CONSTANT)
              .expressions()
              .operands(execute.arguments());
      return new SessionCommand.Execute(
          execute.name(), arguments.stream().map(Operand::value).toList());
    }
    if (control instanceof Control.Declare declare) {
      return new SessionCommand.Declare(
          declare.name(),
          declare.binary(),
          declare.withHold(),
          StatementBinder.bind(declare.source(), binding));
    }
    if (control instanceof Control.Backup) {
      return new SessionCommand.Backup();
    }
    if (control instanceof Control.Subscribe subscribe) {
      return new SessionCommand.Subscribe(
          binding.relation(subscribe.relation()), subscribe.options());
    }
    if (control instanceof Control.CopyFrom copy) {
      Relation target =
          WriteTarget.writable(binding.relation(copy.table()), copy.table(), "copy to");
      return new SessionCommand.CopyFrom(
          target,
          copied(target, copy.columns()),
          copy.options(),
          SideClauses.malformed(copy.clauses(), binding));
    }
    if (control instanceof Control.CopyTo copy) {
      Relation relation = binding.use(copy.table());
      Plan rows = FromBinder.relation(relation, relation.name().name(), binding).plan();
      List<Integer> columns = copied(relation, copy.columns());
      List<Field> fields = relation.fields();
      return new SessionCommand.CopyTo(
          new Statement.Select(
              new Plan.Project(
                  rows,
                  columns.stream().map(i -> Exprs.column(fields, i)).toList(),
                  columns.stream().map(i -> fields.get(i).name()).toList())),
          copy.options());
    }
    Control.CopyQuery copy = (Control.CopyQuery) control;
    if (copy.source() instanceof Write write) {
      throw unsupported(
          position(write.target().table()),
          "COPY of a statement that writes",
          "Run the statement with RETURNING.");
    }
    return new SessionCommand.CopyTo(StatementBinder.bind(copy.source(), binding), copy.options());
  }

  /** Generated columns are left out in both directions, so that what one writes the other reads. */
  private static List<Integer> copied(Relation relation, List<SqlIdentifier> names) {
    for (SqlIdentifier name : names) {
      int index = relation.indexOf(name.getSimple());
      if (index >= 0 && relation.columns().get(index).generated() != null) {
        throw error(
                INVALID_COLUMN_REFERENCE,
                name,
                "column \"%s\" is a generated column",
                name.getSimple())
            .withDetail("Generated columns cannot be used in COPY.");
      }
    }
    return WriteTarget.columns(relation, names).stream()
        .filter(i -> relation.columns().get(i).generated() == null)
        .toList();
  }
}
