package sluice.database.session;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import sluice.planner.Planner;
import sluice.values.compile.Programs;
import sluice.values.plan.Expr;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Overload;
import sluice.values.type.SqlType;

/**
 * Loads the parser, the functions and the compiler on another core while a server starts, so that
 * its first statements do not have to.
 */
public final class WarmUp {
  private WarmUp() {}

  public static CompletableFuture<Void> start() {
    // Expr and its records initialise each other, which two threads must not do at once, so the
    // caller does it.
    Expr always = Expr.TRUE;
    return CompletableFuture.runAsync(
        () -> {
          Planner.parse("SELECT a + 1 FROM t WHERE a > 0");
          Overload sum = Functions.operator("+", List.of(SqlType.BIGINT, SqlType.BIGINT));
          Expr column = new Expr.ColumnRef(0, SqlType.BIGINT);
          Programs.compile(
              always,
              List.of(new Expr.Call(sum.signature(), List.of(column, column), sum.result())));
        });
  }
}
