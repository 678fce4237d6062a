package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.STATEMENT_TOO_COMPLEX;
import static sluice.values.error.SqlState.UNDEFINED_TABLE;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.engine.plugin.LoadedFunction;
import sluice.parser.Parser;
import sluice.planner.statement.Mention;
import sluice.values.catalog.Relation;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Name;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;
import sluice.values.type.Formats;

/** What the parts of one statement share while it is bound. */
final class Binding {
  /** Steps that any statement may take. Only text that is bound over and over needs more. */
  private static final long FREE_STEPS = 1_000_000;

  final Namespace namespace;
  final Formats formats;
  final Parameters parameters;
  final Conversions conversions;
  final Correlations correlations = new Correlations();

  private final Set<Long> uses = new LinkedHashSet<>();
  private final Map<Expr, Integer> mentions = new IdentityHashMap<>();
  private long steps;
  private int depth;

  Binding(Namespace namespace, Formats formats, Parameters parameters, int textLength) {
    this.namespace = namespace;
    this.formats = formats;
    this.parameters = parameters;
    conversions = new Conversions(formats, parameters);
    steps = FREE_STEPS + 4L * textLength;
  }

  Binding withoutParameters() {
    return new Binding(namespace, formats, Parameters.none(), 0);
  }

  /** Goes one level deeper. A failure ends the statement, so nothing need unwind the count. */
  void descend(SqlNode node) {
    if (++depth > Parser.MAX_DEPTH) {
      throw error(STATEMENT_TOO_COMPLEX, node, "statement is nested too deeply")
          .withHint("Expressions and queries may nest " + Parser.MAX_DEPTH + " levels deep.");
    }
    step(position(node));
  }

  /** Accounts for a further copy of an operand, since copies of copies grow exponentially. */
  void repeat(Operand operand) {
    step(operand.position());
    operand.value().operands().forEach(part -> repeat(new Operand(part, operand.position())));
  }

  private void step(int position) {
    if (--steps < 0) {
      throw error(STATEMENT_TOO_COMPLEX, position, "statement is too complex")
          .withHint("Compute what it uses many times in a subquery, or store it in a table.");
    }
  }

  void ascend() {
    depth--;
  }

  static Mention mention(SqlIdentifier name) {
    List<String> parts = name.names;
    if (parts.size() > 2) {
      throw unsupported(
          position(name),
          "a name with a database",
          "Write schema.name: a server has one database.");
    }
    return new Mention(
        parts.size() == 2 ? parts.get(0) : null, parts.get(parts.size() - 1), position(name));
  }

  static List<Mention> mentions(List<SqlIdentifier> names) {
    return names.stream().map(Binding::mention).toList();
  }

  @Nullable Relation find(SqlIdentifier name) {
    Mention mention = mention(name);
    return namespace.find(mention.schema(), mention.name());
  }

  @Nullable LoadedFunction function(SqlIdentifier name) {
    Mention mention = mention(name);
    JavaFunction function = namespace.function(mention.schema(), mention.name());
    return function == null ? null : Errors.at(mention.position(), () -> namespace.load(function));
  }

  Relation relation(long id) {
    return namespace.relation(id);
  }

  Relation relation(SqlIdentifier name) {
    Relation relation = find(name);
    if (relation == null) {
      throw error(UNDEFINED_TABLE, name, "relation \"%s\" does not exist", mention(name));
    }
    return relation;
  }

  /** Finds a relation that the statement reads. */
  Relation use(SqlIdentifier name) {
    Relation relation = relation(name);
    namespace.requireReadable(relation);
    uses.add(relation.id());
    return relation;
  }

  Set<Long> uses() {
    return Collections.unmodifiableSet(new LinkedHashSet<>(uses));
  }

  Name nameForNew(SqlIdentifier name) {
    Mention mention = mention(name);
    return Errors.at(
        mention.position(), () -> namespace.nameForNew(mention.schema(), mention.name()));
  }

  boolean readsStream(Plan plan) {
    return Plans.relations(plan).stream().anyMatch(id -> namespace.relation(id).isStream());
  }

  /** A copy of a column's value that remembers where it was named, for a later grouping error. */
  Expr mentioned(Expr value, int position) {
    return Exprs.rewrite(
        value,
        part -> {
          if (part instanceof Expr.ColumnRef column) {
            Expr copy = new Expr.ColumnRef(column.index(), column.type());
            mentions.put(copy, position);
            return copy;
          }
          return part;
        });
  }

  int positionOf(Expr column) {
    return mentions.getOrDefault(column, 0);
  }
}
