package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.DUPLICATE_OBJECT;
import static sluice.values.error.SqlState.INVALID_OBJECT_DEFINITION;
import static sluice.values.error.SqlState.SYNTAX_ERROR;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.SideOutput;
import sluice.planner.statement.SideClause;

/**
 * Turns side clauses into their statement form, whose expressions are bound once the row is known.
 */
final class SideClauses {
  private SideClauses() {}

  static List<SideClause> of(List<SideOutput> clauses, Binding binding) {
    return clauses.stream().map(clause -> of(clause, binding)).toList();
  }

  /** The one clause that a stream or a {@code COPY} may have. */
  static @Nullable SideClause malformed(List<SideOutput> clauses, Binding binding) {
    for (SideOutput clause : clauses) {
      String tag = clause.tag().getSimple();
      if (!tag.equals("malformed")) {
        throw error(
                INVALID_OBJECT_DEFINITION,
                clause.tag(),
                "side output \"%s\" needs a query: a stream or COPY has only \"malformed\"",
                tag)
            .withHint("Put the clause after INSERT INTO ... SELECT.");
      }
      if (clause.copies() || clause.when() != null || clause.input() != null || clause.ofResult()) {
        throw error(
                SYNTAX_ERROR, clause.tag(), "side output \"malformed\" takes no ALSO, OF or WHEN")
            .withHint("Write ELSE SIDE OUTPUT malformed INTO table.");
      }
    }
    if (clauses.size() > 1) {
      throw error(
          DUPLICATE_OBJECT, clauses.get(1).tag(), "side output \"malformed\" is used twice");
    }
    return clauses.isEmpty() ? null : of(clauses.get(0), binding);
  }

  private static SideClause of(SideOutput clause, Binding binding) {
    SqlNode when = clause.when();
    SqlIdentifier input = clause.input();
    return new SideClause(
        clause.copies(),
        Binding.mention(clause.tag()),
        input == null ? null : Binding.mention(input),
        clause.ofResult(),
        when == null ? null : row -> scope(row, binding).expressions().condition(when, "WHEN"),
        Binding.mention(clause.table()),
        Binding.mentions(clause.columns()),
        clause.select().isEmpty()
            ? null
            : row -> items(SelectList.bind(clause.select(), scope(row, binding))));
  }

  private static List<SideClause.Item> items(SelectList list) {
    List<String> names = list.names();
    List<Operand> values = list.values();
    return IntStream.range(0, names.size())
        .mapToObj(
            i -> new SideClause.Item(names.get(i), values.get(i).value(), values.get(i).position()))
        .toList();
  }

  private static Scope scope(SideClause.Row row, Binding binding) {
    List<Names.Entry> columns =
        Names.entries(
            row.fields(), i -> i >= row.starred() || Names.isHidden(row.fields().get(i).name()));
    List<Names.Range> ranges =
        row.qualifiers().stream()
            .sorted()
            .map(name -> new Names.Range(name, null, columns))
            .toList();
    return Scope.root(binding.withoutParameters(), Clause.SIDE_OUTPUT)
        .inner(new Names(ranges, columns), Clause.SIDE_OUTPUT);
  }
}
