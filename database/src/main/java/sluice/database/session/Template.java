package sluice.database.session;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.planner.Parsed;
import sluice.planner.Planner;
import sluice.planner.bind.Bound;
import sluice.values.type.SqlType;

/** A parsed statement, and its binding in the last scope that asked for one. */
final class Template {
  private final Parsed parsed;
  private final List<SqlType> declaredTypes;
  private @Nullable Scope scope;
  private @Nullable Bound bound;

  Template(Parsed parsed, List<SqlType> declaredTypes) {
    this.parsed = parsed;
    this.declaredTypes = declaredTypes;
  }

  Bound bind(SessionContext context) {
    if (!parsed.endsTransaction()) {
      context.block().checkNotFailed();
    }
    Scope current = context.scope();
    if (bound == null || scope != current) {
      Bound fresh = Planner.bind(parsed, current.namespace(), current.formats(), declaredTypes);
      StatementRights.require(fresh.statement(), current.rights());
      bound = fresh;
      scope = current;
    }
    return bound;
  }

  /** The same statement with other parameter types. */
  Template withTypes(List<SqlType> types) {
    return new Template(parsed, types);
  }
}
