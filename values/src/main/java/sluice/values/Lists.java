package sluice.values;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Joins immutable lists. */
public final class Lists {
  private Lists() {}

  public static <T> List<T> concat(List<? extends T> first, List<? extends T> second) {
    List<T> both = new ArrayList<>(first);
    both.addAll(second);
    return Collections.unmodifiableList(both);
  }
}
