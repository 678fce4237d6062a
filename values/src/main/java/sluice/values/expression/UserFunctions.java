package sluice.values.expression;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.plan.Expr;

/** The service by which an expression reaches users' scalar functions. */
public interface UserFunctions {
  /** Loads the function, and finds the method that the call names. */
  Call prepare(Expr.JavaCall call);

  /** A method that is ready to be called. */
  interface Call {
    /** The arguments and the result are in the forms that columns give. */
    @Nullable Object invoke(List<@Nullable Object> operands);
  }
}
