package sluice.engine.continuous.runtime;

import sluice.values.expression.Environment;
import sluice.values.expression.UserFunctions;
import sluice.values.type.Formats;

/** What the expressions of a continuous query see: the time of a commit, and users' functions. */
record QueryEnvironment(Formats formats, long now, Host host) implements Environment {
  @Override
  public <T> T service(Class<T> type) {
    return type == UserFunctions.class
        ? type.cast(host.functions())
        : Environment.super.service(type);
  }
}
