package sluice.engine.function;

import java.util.List;
import sluice.engine.function.compare.Comparisons;
import sluice.engine.function.number.FloatFunctions;
import sluice.engine.function.number.IntegerFunctions;
import sluice.engine.function.number.NumericFunctions;
import sluice.engine.function.time.DateTimeOperators;

/** The classes whose methods are SQL functions. Each is a section of the manual. */
final class Families {
  static final List<Class<?>> ALL =
      List.of(
          Comparisons.class,
          IntegerFunctions.class,
          FloatFunctions.class,
          NumericFunctions.class,
          DateTimeOperators.class);

  private Families() {}
}
