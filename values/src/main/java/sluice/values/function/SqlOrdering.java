package sluice.values.function;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Derives the six comparison operators from a method that compares as a {@code Comparator} does.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface SqlOrdering {
  /** The pairs of operand types, written as the parameters of a {@link SqlFunction}. */
  String[] value();
}
