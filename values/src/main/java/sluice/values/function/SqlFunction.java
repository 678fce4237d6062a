package sluice.values.function;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a public static method a SQL function or operator.
 *
 * <p>The method takes each argument in the form that {@link sluice.values.column.Values} gives it,
 * unboxed where that is possible, or as a {@link Slice} of its column; variadic arguments come as
 * one {@code List}. Parameters of type {@code Environment}, {@code Formats}, {@code Expr.Call} and
 * {@link Memo} are supplied by the engine. A null result is NULL. The engine refuses a {@code
 * smallint}, {@code integer} or {@code real} result that is out of range, so one method can serve
 * all widths. A function that returns a set gives an {@code Iterator} of values, or of arrays if it
 * has several columns.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface SqlFunction {
  /**
   * The signatures, such as {@code lpad(text, int4, text=' ') -> text}, with types under their
   * {@code pg_type} names.
   *
   * <p>{@code a|b} stands for either name or type, {@code text...} for one or more arguments, and
   * {@code text='x'} for one that may be left out. Postgres's polymorphic types work. The result
   * {@code widest} is the common type of the parameters; a set is {@code setof int4} or {@code
   * setof key text, value jsonb}.
   */
  String[] value();

  /** One sentence for the manual. */
  String doc();

  /** A method that takes {@code Formats} is at least {@code STABLE}. */
  Volatility volatility() default Volatility.IMMUTABLE;

  /**
   * Whether a NULL argument, other than a variadic one, gives NULL without a call. If not, the
   * parameters must be boxed.
   */
  boolean strict() default true;
}
