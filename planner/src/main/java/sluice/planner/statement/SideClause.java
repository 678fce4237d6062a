package sluice.planner.statement;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.values.plan.Expr;
import sluice.values.type.Field;

/**
 * A side-output clause as written. Its expressions are bound later, because the row that it sees
 * depends on the plan.
 *
 * @param copies true for {@code ALSO}, false for {@code ELSE}
 * @param input what {@code OF} names, unless it is {@code RESULT}
 * @param columns the column list after the table, or none
 */
public record SideClause(
    boolean copies,
    Mention tag,
    @Nullable Mention input,
    boolean ofResult,
    @Nullable Condition when,
    Mention table,
    List<Mention> columns,
    @Nullable Shape select) {

  /**
   * The row that a clause's expressions see.
   *
   * @param qualifiers the names that may stand before a column, as in {@code o.amount}
   * @param starred how many of the leading fields {@code *} stands for
   */
  public record Row(List<Field> fields, Set<String> qualifiers, int starred) {}

  /** A {@code WHEN} that has yet to be bound. */
  public interface Condition {
    Expr bind(Row row);
  }

  /** A {@code SELECT} list that has yet to be bound. */
  public interface Shape {
    List<Item> bind(Row row);
  }

  /**
   * An item of a {@code SELECT} list. A bare quoted literal or NULL keeps the type {@code unknown}.
   */
  public record Item(String name, Expr value, int position) {}
}
