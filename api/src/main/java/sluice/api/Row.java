package sluice.api;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A row of any columns. One that was read has their names and positions; one that is made has
 * either.
 */
@SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
public final class Row {
  private @Nullable Object[] values;
  private @Nullable List<String> names;

  /** Whether setting a field of a new name adds it. */
  private final boolean grows;

  public Row(int arity) {
    this(null, new Object[arity], false);
  }

  private Row(@Nullable List<String> names, @Nullable Object[] values, boolean grows) {
    this.names = names;
    this.values = values;
    this.grows = grows;
  }

  public static Row of(@Nullable Object... values) {
    return new Row(null, values.clone(), false);
  }

  public static Row withPositions(int arity) {
    return new Row(arity);
  }

  /** An empty row, whose fields are set by name. */
  public static Row withNames() {
    return new Row(List.of(), new Object[0], true);
  }

  /** A row that has both names and positions. */
  public static Row withNames(List<String> names, @Nullable Object[] values) {
    if (names.size() != values.length) {
      throw new IllegalArgumentException("each field of a row needs a name");
    }
    return new Row(List.copyOf(names), values.clone(), false);
  }

  /** A row of the same objects. */
  public static Row copy(Row row) {
    return new Row(row.names, row.values.clone(), row.grows);
  }

  public int getArity() {
    return values.length;
  }

  public @Nullable Object getField(int position) {
    return values[position];
  }

  public @Nullable Object getField(String name) {
    int position = find(name);
    return position < 0 ? null : values[position];
  }

  public <T> @Nullable T getFieldAs(int position) {
    return (T) getField(position);
  }

  public <T> @Nullable T getFieldAs(String name) {
    return (T) getField(name);
  }

  public void setField(int position, @Nullable Object value) {
    values[position] = value;
  }

  public void setField(String name, @Nullable Object value) {
    int position = find(name);
    if (position < 0) {
      position = values.length;
      names = Stream.concat(requireNonNull(names).stream(), Stream.of(name)).toList();
      values = Arrays.copyOf(values, position + 1);
    }
    values[position] = value;
  }

  /**
   * The names in order; null if there are none, or if the row also has positions and those are not
   * to be included.
   */
  public @Nullable Set<String> getFieldNames(boolean includeNamedPositions) {
    return names == null || !(grows || includeNamedPositions) ? null : new LinkedHashSet<>(names);
  }

  /** Whether the fields can be found by name. */
  public boolean hasNames() {
    return names != null;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Row row
        && Arrays.deepEquals(values, row.values)
        && (names == null || row.names == null || names.equals(row.names));
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(values);
  }

  @Override
  public String toString() {
    return Arrays.deepToString(values);
  }

  private int find(String name) {
    int position = names == null ? -1 : names.indexOf(name);
    if (position < 0 && !grows) {
      throw new IllegalArgumentException(
          "the row has no field \""
              + name
              + "\""
              + (names == null ? ", only positions" : "; it has " + names));
    }
    return position;
  }
}
