package sluice.api;

import static java.util.Objects.requireNonNull;

/** Names a {@link MapState}. */
public class MapStateDescriptor<K, V> extends StateDescriptor<MapState<K, V>, V> {
  private final TypeInformation<K> keyType;

  public MapStateDescriptor(String name, Class<K> keyType, Class<V> valueType) {
    this(name, TypeInformation.of(keyType), TypeInformation.of(valueType));
  }

  public MapStateDescriptor(String name, TypeInformation<K> keyType, TypeInformation<V> valueType) {
    super(name, valueType);
    this.keyType = requireNonNull(keyType);
  }

  public TypeInformation<K> getKeyTypeInformation() {
    return keyType;
  }
}
