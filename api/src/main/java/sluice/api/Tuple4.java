package sluice.api;

/** A tuple of four fields. */
@SuppressWarnings({"NullAway.Init", "unchecked", "TypeParameterUnusedInFormals"})
public class Tuple4<T0, T1, T2, T3> extends Tuple {
  public T0 f0;
  public T1 f1;
  public T2 f2;
  public T3 f3;

  public Tuple4() {}

  public Tuple4(T0 f0, T1 f1, T2 f2, T3 f3) {
    setFields(f0, f1, f2, f3);
  }

  public static <T0, T1, T2, T3> Tuple4<T0, T1, T2, T3> of(T0 f0, T1 f1, T2 f2, T3 f3) {
    return new Tuple4<>(f0, f1, f2, f3);
  }

  public final void setFields(T0 f0, T1 f1, T2 f2, T3 f3) {
    this.f0 = f0;
    this.f1 = f1;
    this.f2 = f2;
    this.f3 = f3;
  }

  @Override
  public int getArity() {
    return 4;
  }

  @Override
  public <T> T getField(int position) {
    return (T) new Object[] {f0, f1, f2, f3}[position];
  }

  @Override
  public <T> void setField(T value, int position) {
    switch (position) {
      case 0 -> f0 = (T0) value;
      case 1 -> f1 = (T1) value;
      case 2 -> f2 = (T2) value;
      case 3 -> f3 = (T3) value;
      default -> throw new IndexOutOfBoundsException(position);
    }
  }

  @Override
  public Tuple4<T0, T1, T2, T3> copy() {
    return new Tuple4<>(f0, f1, f2, f3);
  }
}
