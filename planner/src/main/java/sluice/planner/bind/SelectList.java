package sluice.planner.bind;

import static java.util.Objects.requireNonNull;
import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.AMBIGUOUS_COLUMN;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;
import static sluice.values.error.SqlState.SYNTAX_ERROR;
import static sluice.values.error.SqlState.TOO_MANY_COLUMNS;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Term;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.SortKey;
import sluice.values.type.Field;
import sluice.values.type.Kind;

/** The outputs of a query, and the clauses' ways to name one: by its label or by its number. */
final class SelectList {
  private static final int MOST_COLUMNS = 1664;

  private final Scope scope;
  private final List<String> names = new ArrayList<>();
  private final List<Operand> values = new ArrayList<>();

  private SelectList(Scope scope) {
    this.scope = scope;
  }

  static SelectList bind(List<QueryPart.Item> items, Scope scope) {
    SelectList list = new SelectList(scope);
    items.forEach(list::add);
    if (list.values.size() > MOST_COLUMNS) {
      throw error(
          TOO_MANY_COLUMNS,
          items.get(0).value(),
          "target lists can have at most %d entries",
          MOST_COLUMNS);
    }
    return list;
  }

  /** The columns of a finished query, which are the scope's row. */
  static SelectList of(List<Field> fields, Scope scope) {
    SelectList list = new SelectList(scope);
    Names.entries(fields, i -> false).forEach(column -> list.add(column.name(), column.value(), 0));
    return list;
  }

  List<String> names() {
    return List.copyOf(names);
  }

  List<Operand> values() {
    return List.copyOf(values);
  }

  private void add(QueryPart.Item item) {
    SqlNode node = item.value();
    int position = position(node);
    if (node instanceof SqlIdentifier name && name.isStar()) {
      new ColumnLookup(scope)
          .star(name)
          .forEach(column -> add(column.name(), column.value(), position));
      return;
    }
    if (syntax(node) instanceof Term.Members row) {
      members(row.operand()).forEach(column -> add(column.name(), column.value(), position));
      return;
    }
    Expr value =
        syntax(node) instanceof Term.Call call
            ? new CallBinder(scope).firstColumn(call, position)
            : scope.expressions().operand(node).value();
    String label = item.alias() != null ? item.alias() : Labels.of(node, value);
    if (syntax(node) instanceof Term.Call
        && scope.deferred().item(value) instanceof Deferred.Expanded set
        && set.columns().size() > 1) {
      columns(set)
          .forEach(column -> add(Query.memberName(label, column.name()), column.value(), position));
    } else {
      add(label, value, position);
    }
  }

  private List<Names.Entry> members(SqlNode row) {
    List<Names.Entry> whole =
        row instanceof SqlIdentifier name ? new ColumnLookup(scope).wholeRow(name) : null;
    if (whole != null) {
      return whole;
    }
    if (syntax(row) instanceof Term.Call call
        && scope.deferred().item(new CallBinder(scope).firstColumn(call, position(row)))
            instanceof Deferred.Expanded set
        && set.columns().size() > 1) {
      return columns(set);
    }
    throw unsupported(
        position(row),
        ".* on this value",
        "It follows a FROM item, or a function that returns several columns.");
  }

  private List<Names.Entry> columns(Deferred.Expanded set) {
    return IntStream.range(0, set.columns().size())
        .mapToObj(
            i ->
                new Names.Entry(
                    set.columns().get(i).name(),
                    scope.deferred().add(new Deferred.Expanded(set.function(), set.columns(), i)),
                    false))
        .toList();
  }

  private void add(String name, Expr value, int position) {
    names.add(name);
    values.add(new Operand(value, position));
  }

  /** The outputs as names for a clause that may use them in expressions. */
  List<Names.Entry> asAliases() {
    return IntStream.range(0, names.size())
        .mapToObj(i -> new Names.Entry(names.get(i), values.get(i).value(), false))
        .toList();
  }

  /** Gives every unknown output the type text. */
  void settle() {
    IntStream.range(0, values.size()).forEach(this::settle);
  }

  private Expr settle(int output) {
    Operand value = values.get(output);
    values.set(output, new Operand(scope.conversions().settled(value), value.position()));
    return values.get(output).value();
  }

  List<SortKey> sortKeys(List<SqlNode> orderings) {
    return ArrivalOrder.sortKeys(orderings, scope, false, value -> key(value, "ORDER BY"));
  }

  /**
   * A key of {@code ORDER BY} or {@code DISTINCT ON}, where a bare name means an output before a
   * column.
   */
  Expr key(SqlNode node, String clause) {
    int output = output(node, clause);
    return scope
        .conversions()
        .comparable(
            output < 0
                ? scope.expressions().operand(node)
                : new Operand(settle(output), position(node)),
            "ordering");
  }

  /** A key of {@code GROUP BY}, with the index of the output that it is, or -1. */
  record GroupKey(Expr value, int output) {}

  /** A key of {@code GROUP BY}, where a bare name means a column before an output. */
  GroupKey groupKey(SqlNode node) {
    // An output named window_time comes before the hidden column, which its query need not know of.
    boolean column =
        node instanceof SqlIdentifier name
            && Names.matches(scope.names().columns(), name.names.get(0)).stream()
                .anyMatch(entry -> !Exprs.calls(entry.value(), WindowTime.FUNCTION));
    int index = column ? -1 : output(node, "GROUP BY");
    if (index < 0) {
      Expr value =
          scope
              .conversions()
              .comparable(scope.in(Clause.GROUP_BY).expressions().operand(node), "equality");
      return new GroupKey(value, values.stream().map(Operand::value).toList().indexOf(value));
    }
    Expr output = settle(index);
    if (scope.deferred().contains(output, Deferred.Aggregated.class)
        || scope.deferred().contains(output, Deferred.GroupingBits.class)) {
      Clause.GROUP_BY.require(Clause.Allowed.AGGREGATES, position(node));
    }
    if (scope.deferred().contains(output, Deferred.Windowed.class)) {
      Clause.GROUP_BY.require(Clause.Allowed.WINDOWS, position(node));
    }
    return new GroupKey(
        scope.conversions().comparable(new Operand(output, position(node)), "equality"), index);
  }

  /**
   * The values of grouping sets. Two outputs of one value are two keys, of which a set may have
   * just one; so each but the first becomes the same value in a form of its own.
   */
  List<List<Expr>> keyValues(List<List<GroupKey>> sets) {
    Set<Expr> taken = new HashSet<>();
    int[] outputs =
        sets.stream()
            .flatMap(List::stream)
            .mapToInt(GroupKey::output)
            .filter(output -> output >= 0)
            .distinct()
            .sorted()
            .toArray();
    for (int output : outputs) {
      Expr value = values.get(output).value();
      while (sets.size() > 1 && !taken.add(value)) {
        value = new Expr.Special(Expr.Form.COALESCE, List.of(value), value.type());
      }
      values.set(output, new Operand(value, values.get(output).position()));
    }
    return sets.stream()
        .map(
            set ->
                set.stream()
                    .map(key -> key.output() < 0 ? key.value() : values.get(key.output()).value())
                    .map(WindowTime::asKey)
                    .distinct()
                    .toList())
        .toList();
  }

  /** The index of the output that a name or a number means, or -1. */
  private int output(SqlNode node, String clause) {
    if (syntax(node) instanceof Term.Literal literal) {
      if (!(Literals.of(literal, position(node)) instanceof Expr.Constant number)
          || number.type().kind() != Kind.INTEGER) {
        throw error(SYNTAX_ERROR, node, "non-integer constant in %s", clause);
      }
      int ordinal = Integer.parseInt(requireNonNull(number.text()));
      if (ordinal < 1 || ordinal > values.size()) {
        throw error(
            INVALID_COLUMN_REFERENCE,
            node,
            "%s position %d is not in select list",
            clause,
            ordinal);
      }
      return ordinal - 1;
    }
    if (node instanceof SqlIdentifier name && name.isSimple()) {
      long different =
          IntStream.range(0, names.size())
              .filter(i -> names.get(i).equals(name.getSimple()))
              .mapToObj(this::settle)
              .distinct()
              .count();
      if (different > 1) {
        throw error(AMBIGUOUS_COLUMN, node, "%s \"%s\" is ambiguous", clause, name.getSimple());
      }
      return names.indexOf(name.getSimple());
    }
    return -1;
  }
}
