package sluice.engine.dataflow;

import sluice.engine.expression.Environment;
import sluice.engine.plugin.FunctionCalls;
import sluice.engine.type.Formats;

/** What the expressions of a continuous query see: the time of a commit, and users' functions. */
record QueryEnvironment(Formats formats, long now, Host host) implements Environment {
  @Override
  public <T> T service(Class<T> type) {
    return type == FunctionCalls.class
        ? type.cast(host.functions())
        : Environment.super.service(type);
  }
}
