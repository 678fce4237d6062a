package sluice.api;

/** A tuple of six fields. */
@SuppressWarnings({"NullAway.Init", "unchecked", "TypeParameterUnusedInFormals"})
public class Tuple6<T0, T1, T2, T3, T4, T5> extends Tuple {
  public T0 f0;
  public T1 f1;
  public T2 f2;
  public T3 f3;
  public T4 f4;
  public T5 f5;

  public Tuple6() {}

  public Tuple6(T0 f0, T1 f1, T2 f2, T3 f3, T4 f4, T5 f5) {
    setFields(f0, f1, f2, f3, f4, f5);
  }

  public static <T0, T1, T2, T3, T4, T5> Tuple6<T0, T1, T2, T3, T4, T5> of(
      T0 f0, T1 f1, T2 f2, T3 f3, T4 f4, T5 f5) {
    return new Tuple6<>(f0, f1, f2, f3, f4, f5);
  }

  public final void setFields(T0 f0, T1 f1, T2 f2, T3 f3, T4 f4, T5 f5) {
    this.f0 = f0;
    this.f1 = f1;
    this.f2 = f2;
    this.f3 = f3;
    this.f4 = f4;
    this.f5 = f5;
  }

  @Override
  public int getArity() {
    return 6;
  }

  @Override
  public <T> T getField(int position) {
    return (T) new Object[] {f0, f1, f2, f3, f4, f5}[position];
  }

  @Override
  public <T> void setField(T value, int position) {
    switch (position) {
      case 0 -> f0 = (T0) value;
      case 1 -> f1 = (T1) value;
      case 2 -> f2 = (T2) value;
      case 3 -> f3 = (T3) value;
      case 4 -> f4 = (T4) value;
      case 5 -> f5 = (T5) value;
      default -> throw new IndexOutOfBoundsException(position);
    }
  }

  @Override
  public Tuple6<T0, T1, T2, T3, T4, T5> copy() {
    return new Tuple6<>(f0, f1, f2, f3, f4, f5);
  }
}
