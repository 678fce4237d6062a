package sluice.planner.bind;

import static java.util.Objects.requireNonNull;
import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.AMBIGUOUS_COLUMN;
import static sluice.values.error.SqlState.DUPLICATE_COLUMN;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;
import static sluice.values.error.SqlState.INVALID_OBJECT_DEFINITION;
import static sluice.values.error.SqlState.UNDEFINED_COLUMN;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlAsofJoin;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSnapshot;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.Nodes;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Term;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;

/** Binds one join. */
final class JoinBinder {
  private final Scope outer;
  private final SqlJoin join;
  private final Plan.JoinKind kind;
  private final Source left;
  private final Source right;
  private final Names rightNames;
  private final boolean lookup;

  /** The left row, as the right item sees it. */
  private final Scope leftRow;

  JoinBinder(Scope outer, Scope lateral, SqlJoin join) {
    this.outer = outer;
    this.join = join;
    kind =
        switch (join.getJoinType()) {
          case LEFT, LEFT_ASOF -> Plan.JoinKind.LEFT;
          case RIGHT -> Plan.JoinKind.RIGHT;
          case FULL -> Plan.JoinKind.FULL;
          default -> Plan.JoinKind.INNER;
        };
    left = new FromBinder(outer, lateral).bind(join.getLeft());
    leftRow = lateral.inner(left.names(), Clause.JOIN);
    SqlNode current =
        kind.padsRightRows() || join instanceof SqlAsofJoin
            ? null
            : withoutSnapshot(join.getRight());
    lookup = current != null;
    right = new FromBinder(outer, leftRow).bind(current == null ? join.getRight() : current);
    rightNames = right.names().shift(left.plan().width());
  }

  /** The item without its {@code FOR SYSTEM_TIME AS OF PROCTIME()}, or null if it has none. */
  private static @Nullable SqlNode withoutSnapshot(SqlNode item) {
    if (syntax(item) instanceof QueryPart.Aliased aliased) {
      SqlNode inner = withoutSnapshot(aliased.item());
      return inner == null
          ? null
          : Nodes.of(
              item.getParserPosition(),
              new QueryPart.Aliased(inner, aliased.alias(), aliased.columns()));
    }
    if (!(item instanceof SqlSnapshot snapshot)) {
      return null;
    }
    if (!(syntax(snapshot.getPeriod()) instanceof Term.Call call
        && call.name().equals("proctime")
        && call.arguments().isEmpty())) {
      throw unsupported(
          position(snapshot.getPeriod()),
          "FOR SYSTEM_TIME AS OF any time but PROCTIME()",
          "To join by event time, use ASOF JOIN on a stream.");
    }
    return snapshot.getTableRef();
  }

  Source bind() {
    Names both =
        left.names()
            .paddedIf(kind.padsRightRows())
            .and(rightNames.paddedIf(kind.padsLeftRows()), position(join.getRight()));
    ExpressionBinder expressions = outer.inner(both, Clause.JOIN).expressions();
    SqlNode written = join.getCondition();
    if (join.isNatural() || written instanceof SqlNodeList) {
      return using(
          both,
          expressions,
          written instanceof SqlNodeList names ? SqlIdentifier.simpleNames(names) : sharedNames());
    }
    Expr condition = expressions.filter(written, "JOIN/ON");
    if (!(join instanceof SqlAsofJoin asOf)) {
      return new Source(plan(condition), both);
    }
    if (!(asOf.getMatchCondition() instanceof SqlNodeList)) {
      Expr match = expressions.condition(asOf.getMatchCondition(), "MATCH_CONDITION");
      if (!isMatch(match)) {
        throw error(
                INVALID_OBJECT_DEFINITION,
                asOf.getMatchCondition(),
                "MATCH_CONDITION must compare a value of each side with <, <=, > or >=")
            .withHint("Write it as in MATCH_CONDITION r.ts <= o.ts.");
      }
      return new Source(asOf(match, condition), both);
    }
    List<Expr> terms = new ArrayList<>(Exprs.conjuncts(condition));
    List<Expr> matches = terms.stream().filter(this::isMatch).toList();
    if (matches.size() != 1) {
      throw error(
              INVALID_OBJECT_DEFINITION,
              requireNonNull(written),
              "an ASOF JOIN must compare a value of each side with <, <=, > or >= exactly once")
          .withHint("Write it as in ON r.key = o.key AND r.ts <= o.ts.");
    }
    terms.removeAll(matches);
    return new Source(asOf(matches.get(0), Exprs.and(terms)), both);
  }

  private Plan asOf(Expr match, Expr condition) {
    if (outer.binding().correlations.close(right.plan(), leftRow).readsRow()) {
      throw unsupported(
          position(join), "a LATERAL item in an ASOF JOIN", "Put the condition in ON.");
    }
    return new Plan.AsOfJoin(
        left.plan(), right.plan(), kind == Plan.JoinKind.LEFT, match, condition);
  }

  /** Whether a term puts a value of one side before or after one of the other. */
  private boolean isMatch(Expr term) {
    if (!(term instanceof Expr.Call call) || !Set.of("<", "<=", ">", ">=").contains(call.name())) {
      return false;
    }
    Expr first = call.operands().get(0);
    Expr second = call.operands().get(1);
    return Forms.readsColumn(first)
        && Forms.readsColumn(second)
        && (compares(first, second) || compares(second, first));
  }

  private boolean compares(Expr ofLeft, Expr ofRight) {
    int width = left.plan().width();
    return Exprs.within(ofLeft, 0, width) && Exprs.within(ofRight, width, Integer.MAX_VALUE);
  }

  private List<String> sharedNames() {
    List<Names.Entry> others = Names.visible(rightNames.columns());
    return Names.visible(left.names().columns()).stream()
        .map(Names.Entry::name)
        .distinct()
        .filter(name -> !Names.matches(others, name).isEmpty())
        .toList();
  }

  /** Each shared column appears once, before all others. In an as-of join, the last is the time. */
  private Source using(Names both, ExpressionBinder expressions, List<String> shared) {
    int position = position(join);
    List<Expr> terms = new ArrayList<>();
    List<Names.Entry> columns = new ArrayList<>();
    for (String name : shared) {
      if (shared.indexOf(name) != shared.lastIndexOf(name)) {
        throw error(
            DUPLICATE_COLUMN,
            position,
            "column name \"%s\" appears more than once in USING clause",
            name);
      }
      List<Operand> pair =
          List.of(
              sharedColumn(left.names(), name, "left"), sharedColumn(rightNames, name, "right"));
      List<Expr> values = outer.conversions().toCommonType(pair, "JOIN/USING");
      boolean time = join instanceof SqlAsofJoin && terms.size() == shared.size() - 1;
      terms.add(expressions.operator(time ? ">=" : "=", pair, position));
      columns.add(
          new Names.Entry(
              name,
              switch (kind) {
                case FULL -> new Expr.Special(Expr.Form.COALESCE, values, values.get(0).type());
                case RIGHT -> values.get(1);
                // Either side serves an inner join, and a bare column is the one that GROUP BY can
                // match.
                case INNER ->
                    values.get(
                        !time
                                && values.get(0) instanceof Expr.Cast
                                && !(values.get(1) instanceof Expr.Cast)
                            ? 1
                            : 0);
                default -> values.get(0);
              },
              false));
    }
    both.columns().stream().filter(column -> !shared.contains(column.name())).forEach(columns::add);
    Plan plan =
        join instanceof SqlAsofJoin
            ? asOf(terms.get(terms.size() - 1), Exprs.and(terms.subList(0, terms.size() - 1)))
            : plan(Exprs.and(terms));
    return new Source(plan, new Names(both.ranges(), List.copyOf(columns)));
  }

  private Operand sharedColumn(Names names, String name, String side) {
    List<Names.Entry> found = Names.matches(names.columns(), name);
    if (found.isEmpty()) {
      throw error(
          UNDEFINED_COLUMN,
          join,
          "column \"%s\" specified in USING clause does not exist in %s table",
          name,
          side);
    }
    if (found.size() > 1) {
      throw error(
          AMBIGUOUS_COLUMN,
          join,
          "common column name \"%s\" appears more than once in %s table",
          name,
          side);
    }
    return new Operand(found.get(0).value(), position(join));
  }

  private Plan plan(Expr condition) {
    Correlations correlations = outer.binding().correlations;
    boolean correlated = correlations.close(right.plan(), leftRow).readsRow();
    boolean padded = kind == Plan.JoinKind.LEFT;
    if (correlated && (kind.padsRightRows() || lookup)) {
      throw error(
              INVALID_COLUMN_REFERENCE,
              join.getRight(),
              "invalid reference to the left side of the join")
          .withDetail("Only a plain INNER or LEFT join may have a LATERAL reference.");
    }
    // A function that ignores the row is joined, so that equalities can use a hash table, but a
    // stream would then be held in state.
    if (right.plan() instanceof Plan.Expand set
        && set.input().equals(Query.singleRow())
        && !kind.padsRightRows()
        && (!padded || condition.equals(Expr.TRUE))
        && (correlated || outer.binding().readsStream(left.plan()))) {
      List<Expr> functions =
          set.functions().stream().map(function -> correlations.inline(function, leftRow)).toList();
      return filtered(
          new Plan.Expand(left.plan(), functions, set.added(), set.ordinality(), padded),
          condition);
    }
    if (!correlated) {
      return new Plan.Join(left.plan(), right.plan(), kind, condition, lookup);
    }
    int width = left.plan().width();
    Plan each =
        filtered(
            right.plan(),
            Exprs.rewrite(
                condition,
                part ->
                    part instanceof Expr.ColumnRef column
                        ? column.index() < width
                            ? correlations.export(leftRow, column)
                            : new Expr.ColumnRef(column.index() - width, column.type())
                        : part));
    Correlations.Closure closure = correlations.close(each, leftRow);
    return new Plan.Lateral(left.plan(), each, padded, closure.slots(), closure.operands());
  }

  private static Plan filtered(Plan plan, Expr condition) {
    return condition.equals(Expr.TRUE) ? plan : new Plan.Filter(plan, condition);
  }
}
