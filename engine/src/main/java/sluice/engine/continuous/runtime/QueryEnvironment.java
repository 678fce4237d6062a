package sluice.engine.continuous.runtime;

import java.util.function.Supplier;
import sluice.engine.plugin.FunctionCalls;
import sluice.values.expression.Environment;
import sluice.values.expression.UserFunctions;
import sluice.values.type.Formats;

/** What the expressions of a continuous query see: the time of a commit, and users' functions. */
record QueryEnvironment(Formats formats, long now, Supplier<FunctionCalls> functions)
    implements Environment {
  @Override
  public <T> T service(Class<T> type) {
    return type == UserFunctions.class
        ? type.cast(functions.get())
        : Environment.super.service(type);
  }
}
