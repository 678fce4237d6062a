package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.INDETERMINATE_DATATYPE;
import static sluice.values.error.SqlState.UNDEFINED_PARAMETER;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import sluice.values.plan.Expr;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** The types of {@code $1} and so on. Where one is not given, its first use decides it. */
final class Parameters {
  /** The protocol counts parameters in 16 bits. */
  private static final int MOST = 65_535;

  private final List<SqlType> types;
  private final boolean allowed;
  private final BitSet undecided = new BitSet();

  private Parameters(List<SqlType> types, boolean allowed) {
    this.types = new ArrayList<>(types);
    this.allowed = allowed;
  }

  static Parameters of(List<SqlType> given) {
    return new Parameters(given, true);
  }

  /** For what outlives the statement, and so cannot have parameters. */
  static Parameters none() {
    return new Parameters(List.of(), false);
  }

  Expr mention(int number, int position) {
    if (!allowed || number < 1 || number > MOST) {
      throw error(UNDEFINED_PARAMETER, position, "there is no parameter $%d", number);
    }
    while (types.size() < number) {
      types.add(SqlType.UNKNOWN);
    }
    return new Expr.Parameter(number - 1, types.get(number - 1));
  }

  /** The parameter with the wanted type, unless another use has given it one since. */
  Expr settle(int slot, SqlType wanted) {
    if (types.get(slot).kind() == Kind.UNKNOWN) {
      types.set(slot, wanted.unlimited());
    }
    return new Expr.Parameter(slot, types.get(slot));
  }

  /** Notes a use, such as {@code $1 IS NULL}, that says nothing of the type. */
  void leaveUndecided(int slot) {
    undecided.set(slot);
  }

  /** Whether a use was bound without its type, so that the statement must be bound again. */
  boolean hasUndecidedUse() {
    return !undecided.isEmpty();
  }

  List<SqlType> types() {
    undecided.stream().forEach(slot -> settle(slot, SqlType.TEXT));
    int missing = types.indexOf(SqlType.UNKNOWN);
    if (missing >= 0) {
      throw error(
          INDETERMINATE_DATATYPE, 0, "could not determine data type of parameter $%d", missing + 1);
    }
    return List.copyOf(types);
  }
}
