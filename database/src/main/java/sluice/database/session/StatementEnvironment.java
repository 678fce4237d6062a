package sluice.database.session;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.expression.Environment;
import sluice.values.type.Formats;

/**
 * What the expressions of one statement see of their session.
 *
 * @param services what functions may ask for by type
 */
record StatementEnvironment(
    Formats formats,
    long now,
    List<@Nullable Object> parameters,
    List<Object> services,
    Cancellation cancellation)
    implements Environment {
  @Override
  public @Nullable Object parameter(int slot) {
    return slot >= 0 && slot < parameters.size()
        ? parameters.get(slot)
        : Environment.super.parameter(slot);
  }

  @Override
  public <T> T service(Class<T> type) {
    for (Object service : services) {
      if (type.isInstance(service)) {
        return type.cast(service);
      }
    }
    return Environment.super.service(type);
  }

  @Override
  public void checkCancelled() {
    cancellation.check();
  }
}
