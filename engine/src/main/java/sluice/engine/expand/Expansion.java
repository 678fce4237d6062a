package sluice.engine.expand;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.Values;
import sluice.values.expression.Environment;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.resolve.Functions;

/** Computes the columns that a {@link Plan.Expand} adds to each row. */
public final class Expansion {
  private final Plan.Expand plan;
  private final List<Expr> arguments;
  private final int[] widths;

  public Expansion(Plan.Expand plan) {
    this.plan = plan;
    arguments =
        plan.functions().stream().flatMap(function -> function.operands().stream()).toList();
    widths = plan.functions().stream().mapToInt(Expansion::width).toArray();
  }

  /** The arguments of all the functions, in order. */
  public List<Expr> arguments() {
    return arguments;
  }

  /** The added columns for one row of a batch that starts with the {@link #arguments}. */
  public Iterator<@Nullable Object[]> rows(Batch values, int row, Environment environment) {
    List<Iterator<@Nullable Object[]>> sets = new ArrayList<>();
    int column = 0;
    for (Expr function : plan.functions()) {
      List<@Nullable Object> given = new ArrayList<>();
      for (Expr operand : function.operands()) {
        given.add(Values.get(operand.type(), values.column(column++), row));
      }
      sets.add(Functions.rows((Expr.Call) function, given, environment));
    }
    return new InStep(sets);
  }

  private static int width(Expr function) {
    return Functions.function(((Expr.Call) function).name(), Exprs.types(function.operands()))
        .setColumns()
        .size();
  }

  /** The rows of several sets side by side, for as long as the longest lasts. */
  private final class InStep implements Iterator<@Nullable Object[]> {
    private final List<Iterator<@Nullable Object[]>> sets;
    private long returned;

    InStep(List<Iterator<@Nullable Object[]>> sets) {
      this.sets = sets;
    }

    @Override
    public boolean hasNext() {
      return anyLeft() || (returned == 0 && plan.outer());
    }

    @Override
    public @Nullable Object[] next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      returned++;
      @Nullable Object[] added = new Object[plan.added().size()];
      if (plan.ordinality() && anyLeft()) {
        added[added.length - 1] = returned;
      }
      int first = 0;
      for (int i = 0; i < widths.length; i++) {
        if (sets.get(i).hasNext()) {
          System.arraycopy(sets.get(i).next(), 0, added, first, widths[i]);
        }
        first += widths[i];
      }
      return added;
    }

    private boolean anyLeft() {
      for (Iterator<@Nullable Object[]> set : sets) {
        if (set.hasNext()) {
          return true;
        }
      }
      return false;
    }
  }
}
