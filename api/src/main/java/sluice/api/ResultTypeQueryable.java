package sluice.api;

/**
 * Lets a function declare its main output's type, which one that emits {@link Row}s of its own
 * columns must.
 */
public interface ResultTypeQueryable<T> {
  TypeInformation<T> getProducedType();
}
