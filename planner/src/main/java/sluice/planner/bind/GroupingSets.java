package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.STATEMENT_TOO_COMPLEX;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import sluice.parser.syntax.Term;
import sluice.planner.bind.SelectList.GroupKey;
import sluice.values.Lists;
import sluice.values.plan.Expr;

/**
 * Spells out a {@code GROUP BY} as sets of keys. A plain one is a single set, and none at all a
 * single empty set.
 */
final class GroupingSets {
  private static final int MOST_SETS = 4096;

  private final SelectList outputs;

  private GroupingSets(SelectList outputs) {
    this.outputs = outputs;
  }

  static List<List<Expr>> of(List<SqlNode> elements, SelectList outputs) {
    return outputs.keyValues(new GroupingSets(outputs).product(elements));
  }

  private List<List<GroupKey>> product(List<SqlNode> elements) {
    List<List<GroupKey>> sets = List.of(List.of());
    for (SqlNode element : elements) {
      sets = cross(sets, sets(element), element);
    }
    return sets;
  }

  private static List<List<GroupKey>> cross(
      List<List<GroupKey>> left, List<List<GroupKey>> right, SqlNode node) {
    if ((long) left.size() * right.size() > MOST_SETS) {
      throw error(
          STATEMENT_TOO_COMPLEX, node, "too many grouping sets present (maximum %d)", MOST_SETS);
    }
    return left.stream()
        .flatMap(
            first ->
                right.stream()
                    .map(second -> Lists.concat(first, second).stream().distinct().toList()))
        .toList();
  }

  private List<List<GroupKey>> sets(SqlNode element) {
    List<SqlNode> operands = element instanceof SqlCall call ? call.getOperandList() : List.of();
    return switch (element.getKind()) {
      case GROUP_BY_DISTINCT -> {
        Set<Set<GroupKey>> seen = new HashSet<>();
        yield product(operands).stream().filter(set -> seen.add(Set.copyOf(set))).toList();
      }
      case GROUPING_SETS -> operands.stream().flatMap(operand -> sets(operand).stream()).toList();
      case ROLLUP -> {
        List<List<GroupKey>> sets = new ArrayList<>(List.of(List.of()));
        operands.forEach(operand -> sets.add(0, Lists.concat(sets.get(0), keys(operand))));
        yield sets;
      }
      case CUBE -> {
        List<List<GroupKey>> sets = List.of(List.of());
        for (SqlNode operand : operands) {
          sets = cross(sets, List.of(keys(operand), List.of()), element);
        }
        yield sets;
      }
      default -> List.of(keys(element));
    };
  }

  private List<GroupKey> keys(SqlNode node) {
    if (node instanceof SqlNodeList) {
      return List.of();
    }
    return syntax(node) instanceof Term.Row row
        ? row.elements().stream().flatMap(element -> keys(element).stream()).toList()
        : List.of(outputs.groupKey(node));
  }
}
