package sluice.api;

import org.jspecify.annotations.Nullable;

/** Names a {@link ValueState}. */
public class ValueStateDescriptor<T> extends StateDescriptor<ValueState<T>, T> {
  private final @Nullable T defaultValue;

  public ValueStateDescriptor(String name, Class<T> type) {
    this(name, type, null);
  }

  public ValueStateDescriptor(String name, TypeInformation<T> type) {
    this(name, type, null);
  }

  public ValueStateDescriptor(String name, Class<T> type, @Nullable T defaultValue) {
    this(name, TypeInformation.of(type), defaultValue);
  }

  public ValueStateDescriptor(String name, TypeInformation<T> type, @Nullable T defaultValue) {
    super(name, type);
    this.defaultValue = defaultValue;
  }

  /** What a key without a value reads. */
  public @Nullable T getDefaultValue() {
    return defaultValue;
  }
}
