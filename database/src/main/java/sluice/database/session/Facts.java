package sluice.database.session;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.function.session.SessionFacts;

/** A session as its own functions and system tables see it. */
record Facts(Identity identity, Settings values) implements SessionFacts {
  @Override
  public String user() {
    return identity.user().name();
  }

  @Override
  public String database() {
    return identity.database();
  }

  @Override
  public int processId() {
    return identity.processId();
  }

  @Override
  public @Nullable String setting(String name) {
    return values.find(name);
  }

  @Override
  public void set(String name, @Nullable String value, boolean local) {
    values.set(name, value, local);
  }

  @Override
  public List<SessionFacts.Setting> settings() {
    return KnownSettings.ALL.stream()
        .map(
            known ->
                new SessionFacts.Setting(
                    known.name(), values.get(known.name()), known.initial(), known.description()))
        .toList();
  }
}
