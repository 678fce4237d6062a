package sluice.api;

import static java.util.Objects.requireNonNull;

/**
 * The name under which a function's state is stored, and what it holds.
 *
 * @param <S> the kind of state
 * @param <T> the type of each stored value
 */
public abstract class StateDescriptor<S extends State, T> {
  private final String name;
  private final TypeInformation<T> type;
  private StateTtlConfig ttl = StateTtlConfig.DISABLED;

  StateDescriptor(String name, TypeInformation<T> type) {
    this.name = requireNonNull(name);
    this.type = requireNonNull(type);
  }

  public String getName() {
    return name;
  }

  public TypeInformation<T> getTypeInformation() {
    return type;
  }

  public void enableTimeToLive(StateTtlConfig config) {
    ttl = requireNonNull(config);
  }

  public StateTtlConfig getTtlConfig() {
    return ttl;
  }
}
