package sluice.values.compile;

import java.util.ArrayList;
import java.util.List;
import sluice.values.column.BytesColumn;
import sluice.values.column.LongColumn;
import sluice.values.column.Values;
import sluice.values.plan.Expr;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** Writes the loop that tests each row and appends its projections. */
final class LoopGenerator {
  private final KernelSource source = new KernelSource();
  private final ExpressionGenerator expressions = new ExpressionGenerator(source);

  private LoopGenerator() {}

  static KernelSource.Compiled compile(Expr condition, List<Expr> projections) {
    return new LoopGenerator().loop(condition, projections);
  }

  private KernelSource.Compiled loop(Expr condition, List<Expr> projections) {
    Code test = expressions.generate(condition, Representation.BOOLEAN);
    List<String> appends = new ArrayList<>();
    for (Expr projection : projections) {
      appends.add(append(projection, appends.size()));
    }
    return source.compile(
        """
        public int run(int[] rows, int size, int[] passed) {
        int count = 0;
        for (int i = 0; i < size; i++) {
        int row = rows[i];
        try {
        %sif %s {
        %spassed[count++] = row;
        }
        } catch (RuntimeException e) {
        fail(row, e, outputs, count);
        }
        }
        return count;
        }
        """
            .formatted(test.statements(), test.is(true), source.sequence(appends)));
  }

  private String append(Expr projection, int index) {
    SqlType type = projection.type();
    String builder =
        (type.isLong() ? LongColumn.Builder.class : BytesColumn.Builder.class).getCanonicalName();
    String output = source.boundField(builder, "(" + builder + ") outputs[" + index + "]");
    SqlType narrow = type.kind() == Kind.NUMERIC ? NarrowNumerics.typeOf(projection) : null;
    Code code =
        expressions.generate(
            projection, narrow == null ? Representation.of(type) : Representation.LONG);
    String write;
    if (type.isLong()) {
      write = output + ".append(" + code.representation().toBits(code.value()) + ")";
    } else if (narrow != null) {
      write =
          Values.class.getName()
              + ".appendNumeric("
              + output
              + ", "
              + code.value()
              + ", "
              + narrow.scale()
              + ")";
    } else {
      write = code.value() + ".appendTo(" + output + ")";
    }
    return code.statements()
        + "if ("
        + code.isNull()
        + ") "
        + output
        + ".appendNull(); else "
        + write
        + ";\n";
  }
}
