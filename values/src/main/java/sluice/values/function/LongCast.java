package sluice.values.function;

import sluice.values.type.Formats;

/** A cast between two types that columns hold as longs, on values in that form. */
@FunctionalInterface
public interface LongCast {
  long apply(long value, Formats formats);
}
