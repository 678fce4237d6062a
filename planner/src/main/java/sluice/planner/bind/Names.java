package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.DUPLICATE_ALIAS;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Name;
import sluice.values.type.Field;

/**
 * The names that a {@code FROM} clause, or a part of one, brings into scope.
 *
 * @param ranges the items whose names may qualify a column
 * @param columns the columns that need no qualifier, in the order of {@code *}
 */
record Names(List<Range> ranges, List<Entry> columns) {
  static final Names NONE = new Names(List.of(), List.of());

  /** The column in which a table of malformed input keeps the exact bytes. */
  private static final String BYTES = "_bytes";

  /**
   * A column. Its value is more than a reference where {@code USING} has merged two. A hidden one
   * stays out of {@code *}, and yields to a visible one of its name.
   */
  record Entry(String name, Expr value, boolean hidden) {
    Entry shift(int by) {
      return new Entry(name, Exprs.shift(value, by), hidden);
    }
  }

  /**
   * A {@code FROM} item.
   *
   * @param relation what it reads, if that is a relation; the item's first columns are then the
   *     relation's
   * @param padded whether it is on the nullable side of an outer join
   */
  record Range(String name, @Nullable Relation relation, List<Entry> columns, boolean padded) {
    Range(String name, @Nullable Relation relation, List<Entry> columns) {
      this(name, relation, columns, false);
    }

    Range shift(int by) {
      return new Range(
          name, relation, columns.stream().map(column -> column.shift(by)).toList(), padded);
    }

    /** Whether the item goes by its relation's own name, so that the schema may qualify it. */
    boolean isIn(String schema) {
      return relation != null && relation.name().equals(new Name(schema, name));
    }
  }

  static Names of(Range range) {
    return new Names(List.of(range), range.columns());
  }

  /** The columns of a relation, without {@code _offset}. */
  static Names of(String name, Relation relation) {
    return of(new Range(name, relation, entries(relation.fields(), relation::isHidden)));
  }

  static boolean isHidden(String relationColumn) {
    return relationColumn.equals(BYTES);
  }

  static List<Entry> entries(List<Field> fields, IntPredicate hidden) {
    return IntStream.range(0, fields.size())
        .mapToObj(i -> new Entry(fields.get(i).name(), Exprs.column(fields, i), hidden.test(i)))
        .toList();
  }

  static List<Entry> visible(List<Entry> columns) {
    return columns.stream().filter(column -> !column.hidden()).toList();
  }

  /** The columns that a name may mean. */
  static List<Entry> matches(List<Entry> columns, String name) {
    List<Entry> named = columns.stream().filter(column -> column.name().equals(name)).toList();
    return named.size() < 2 || visible(named).isEmpty() ? named : visible(named);
  }

  Names shift(int by) {
    return new Names(
        ranges.stream().map(range -> range.shift(by)).toList(),
        columns.stream().map(column -> column.shift(by)).toList());
  }

  /**
   * These names and those of the item to the right, whose columns are already numbered after these.
   */
  Names and(Names right, int position) {
    for (Range range : right.ranges) {
      if (ranges.stream().anyMatch(other -> clash(range, other))) {
        throw error(
                DUPLICATE_ALIAS,
                position,
                "table name \"%s\" specified more than once",
                range.name())
            .withHint("Give one of them an alias.");
      }
    }
    return new Names(Lists.concat(ranges, right.ranges), Lists.concat(columns, right.columns));
  }

  /** Relations of one name in different schemas can still be told apart. */
  private static boolean clash(Range first, Range second) {
    Relation one = first.relation();
    Relation other = second.relation();
    return first.name().equals(second.name())
        && (one == null
            || other == null
            || one.id() == other.id()
            || !first.isIn(one.name().schema())
            || !second.isIn(other.name().schema()));
  }

  Names paddedIf(boolean padded) {
    return padded
        ? new Names(
            ranges.stream()
                .map(range -> new Range(range.name(), range.relation(), range.columns(), true))
                .toList(),
            columns)
        : this;
  }

  /** A column as messages give it. */
  String describe(Expr value) {
    return ranges.stream()
        .flatMap(
            range ->
                range.columns().stream()
                    .filter(column -> column.value().equals(value))
                    .map(column -> range.name() + "." + column.name()))
        .findFirst()
        .orElse("?");
  }
}
