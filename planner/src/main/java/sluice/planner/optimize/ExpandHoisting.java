package sluice.planner.optimize;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import sluice.values.Lists;
import sluice.values.expression.ExprText;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/**
 * Keeps a document out of the rows that are unnested from it. In {@code SELECT doc->>'id', item
 * FROM orders, jsonb_array_elements(doc->'items') item}, copying and searching {@code doc} for each
 * item would cost the square of its size. So {@code doc->>'id'} is computed once, below the
 * expansion, and {@code doc} is not repeated.
 */
public final class ExpandHoisting {
  /** These cannot fail, so it does not show that they also run for a row without elements. */
  private static final Set<String> ACCESSORS = Set.of("->", "->>", "#>", "#>>");

  private final Plan.Expand expand;
  private final int width;
  private final List<Expr> hoisted = new ArrayList<>();

  private ExpandHoisting(Plan.Expand expand) {
    this.expand = expand;
    width = expand.input().width();
  }

  public static Plan apply(Plan plan) {
    Plan result = plan;
    if (plan instanceof Plan.Project || plan instanceof Plan.Aggregate) {
      List<Plan> readers = new ArrayList<>(List.of(plan));
      Plan below = plan.inputs().get(0);
      for (; below instanceof Plan.Filter; below = below.inputs().get(0)) {
        readers.add(0, below);
      }
      result =
          below instanceof Plan.Expand found ? new ExpandHoisting(found).rewrite(readers) : plan;
    }
    return result.withInputs(result.inputs().stream().map(ExpandHoisting::apply).toList());
  }

  /** Rebuilds the operators that read the expansion's rows, which come lowest first. */
  private Plan rewrite(List<Plan> readers) {
    List<Expr> expressions =
        readers.stream().flatMap(reader -> reader.expressions().stream()).toList();
    expressions.forEach(this::collect);
    BitSet read = Exprs.usedColumns(expressions.stream().map(this::replace).toList());
    List<Field> fields = expand.input().fields();
    List<Integer> unread =
        IntStream.range(0, width)
            .filter(c -> !read.get(c) && !fields.get(c).type().isLong())
            .boxed()
            .toList();
    Plan plan =
        new Plan.Expand(
            input(unread),
            expand.functions(),
            expand.added(),
            expand.ordinality(),
            expand.outer(),
            unread);
    for (Plan reader : readers) {
      plan = reader.with(List.of(plan), this::replace);
    }
    return plan;
  }

  /** The input with the hoisted values. Over another expansion, it also tells that what is read. */
  private Plan input(List<Integer> unread) {
    Plan input = expand.input();
    if (hoisted.isEmpty() && !(input instanceof Plan.Expand)) {
      return input;
    }
    BitSet arguments = Exprs.usedColumns(expand.functions());
    List<Expr> columns = new ArrayList<>(Exprs.columns(input.fields()));
    unread.stream()
        .filter(c -> !arguments.get(c))
        .forEach(c -> columns.set(c, new Expr.Constant(columns.get(c).type(), null)));
    return new Plan.Project(
        input,
        Lists.concat(columns, hoisted),
        Lists.concat(
            Field.names(input.fields()),
            hoisted.stream()
                .map(value -> ExprText.of(value, Field.names(input.fields())))
                .toList()));
  }

  private void collect(Expr expression) {
    if (!(expression instanceof Expr.Call && isAccess(expression))) {
      expression.operands().forEach(this::collect);
    } else if (!hoisted.contains(expression)) {
      hoisted.add(expression);
    }
  }

  /** Whether it is an input column, or a path of constants into one. */
  private boolean isAccess(Expr expression) {
    return expression instanceof Expr.Call call
        ? ACCESSORS.contains(call.name())
            && isAccess(call.operands().get(0))
            && call.operands().get(1) instanceof Expr.Constant
        : expression instanceof Expr.ColumnRef column && column.index() < width;
  }

  private Expr replace(Expr expression) {
    int place = hoisted.indexOf(expression);
    if (place >= 0) {
      return new Expr.ColumnRef(width + place, expression.type());
    }
    if (expression instanceof Expr.ColumnRef column) {
      return column.index() < width ? column : Exprs.shift(column, hoisted.size());
    }
    return expression.operands().isEmpty()
        ? expression
        : expression.withOperands(expression.operands().stream().map(this::replace).toList());
  }
}
