package sluice.planner.bind;

import java.util.List;
import sluice.parser.syntax.AccessChange;
import sluice.parser.syntax.Command;
import sluice.parser.syntax.Control;
import sluice.parser.syntax.Declaration;
import sluice.parser.syntax.ParsedCommand;
import sluice.parser.syntax.Write;
import sluice.planner.statement.Statement;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** The way into the binder. */
public final class StatementBinder {
  private StatementBinder() {}

  public static Bound bind(
      ParsedCommand parsed, Namespace namespace, Formats formats, List<SqlType> parameterTypes) {
    Parameters parameters = Parameters.of(parameterTypes);
    Statement statement =
        bind(parsed.command(), new Binding(namespace, formats, parameters, parsed.sql().length()));
    return parameters.hasUndecidedUse()
        ? bind(parsed, namespace, formats, parameters.types())
        : new Bound(statement, parameters.types());
  }

  static Statement bind(Command command, Binding binding) {
    if (command instanceof Command.Query query) {
      return new Statement.Select(
          QueryBinder.plan(query.query(), Scope.root(binding, Clause.SELECT)));
    }
    if (command instanceof Write.Insert insert) {
      return new InsertBinder(insert, binding).bind();
    }
    if (command instanceof Write.Update update) {
      return ChangeBinder.update(update, binding);
    }
    if (command instanceof Write.Delete delete) {
      return ChangeBinder.delete(delete, binding);
    }
    if (command instanceof Declaration declaration) {
      return DeclarationBinder.bind(declaration, binding);
    }
    if (command instanceof AccessChange change) {
      return AccessBinder.bind(change, binding);
    }
    if (command instanceof Control control) {
      return ControlBinder.bind(control, binding);
    }
    if (command instanceof Command.Explain explain) {
      return new Statement.Explain(bind(explain.command(), binding));
    }
    if (command instanceof Command.ShowCreate show) {
      return new Statement.ShowCreate(
          DeclarationBinder.target(show.what()), Binding.mention(show.name()));
    }
    return new Statement.Show(DeclarationBinder.target(((Command.Show) command).what()));
  }
}
