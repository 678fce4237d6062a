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
  private static final int FEW_OUTPUTS = 8;

  private final List<String> growing = new ArrayList<>();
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
        public int run(int[] rows, int size, int[] passed, long mostBytes) {
        int count = 0;
        for (int i = 0; i < size; i++) {
        int row = rows[i];
        %stry {
        %sif %s {
        %spassed[count++] = row;
        %s
        }
        } catch (RuntimeException e) {
        fail(row, e, outputs, count);
        }
        }
        return count;
        }
        """
            .formatted(
                source.startRow(),
                test.statements(),
                test.is(true),
                source.sequence(appends),
                stopWhenFull()));
  }

  /** Only outputs of varying width can outgrow their input. */
  private String stopWhenFull() {
    if (growing.isEmpty()) {
      return "";
    }
    String bytes =
        growing.size() <= FEW_OUTPUTS
            ? String.join(".bytes() + ", growing) + ".bytes()"
            : "bytes(outputs)";
    return "if (" + bytes + " > mostBytes) {\nrowsLeft = size - i - 1;\nbreak;\n}";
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
      growing.add(output);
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
