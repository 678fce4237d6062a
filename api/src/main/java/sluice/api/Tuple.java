package sluice.api;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A few values, known by position. As columns they are {@code f0}, {@code f1} and so on. */
@SuppressWarnings("TypeParameterUnusedInFormals")
public abstract class Tuple {
  public abstract int getArity();

  public abstract <T> T getField(int position);

  public abstract <T> void setField(T value, int position);

  /** A tuple of the same objects. */
  public abstract Tuple copy();

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tuple tuple && values().equals(tuple.values());
  }

  @Override
  public int hashCode() {
    return values().hashCode();
  }

  @Override
  public String toString() {
    return values().stream().map(String::valueOf).collect(Collectors.joining(",", "(", ")"));
  }

  private List<Object> values() {
    return IntStream.range(0, getArity()).<Object>mapToObj(this::getField).toList();
  }
}
