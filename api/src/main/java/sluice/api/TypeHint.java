package sluice.api;

/** Captures a generic type, as in {@code new TypeHint<Tuple2<String, Long>>() {}}. */
public abstract class TypeHint<T> {
  public TypeInformation<T> getTypeInfo() {
    return Generics.argumentOf(getClass(), TypeHint.class);
  }
}
