package sluice.planner.statement;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.catalog.Relation;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;

/** A statement, ready to run. Plans are as written: nothing has been optimised yet. */
public sealed interface Statement
    permits Statement.Select,
        Statement.Explain,
        Statement.Write,
        Definition,
        SessionCommand,
        Statement.Show,
        Statement.ShowCreate {

  /** A query that runs once. */
  record Select(Plan plan) implements Statement {}

  /** {@code EXPLAIN} of a statement. */
  record Explain(Statement statement) implements Statement {}

  /** {@code SHOW QUERIES}, {@code STREAMS} or {@code TABLES}. */
  record Show(Definition.Target what) implements Statement {}

  /** {@code SHOW CREATE}. */
  record ShowCreate(Definition.Target what, Mention name) implements Statement {}

  /** A statement that changes rows inside a transaction. */
  sealed interface Write extends Statement {
    Relation target();

    /** {@code RETURNING}, over the target's columns; empty without it. */
    List<Output> returning();
  }

  /** A named expression. */
  record Output(String name, Expr value) {}

  /**
   * An insert that runs once and has no side clauses.
   *
   * @param columns the target's columns that the source fills; the source already has their types
   */
  record Insert(
      Relation target,
      List<Integer> columns,
      Plan source,
      @Nullable OnConflict onConflict,
      List<Output> returning)
      implements Write {}

  /**
   * {@code ON CONFLICT}; no assignments means {@code DO NOTHING}. Expressions see the stored row,
   * then {@code excluded}.
   */
  record OnConflict(List<Assignment> assignments, Expr condition) {}

  /** A new value, already of the column's type. */
  record Assignment(int column, Expr value) {}

  /**
   * An update.
   *
   * @param others the {@code FROM} items; expressions see the target's columns, then theirs
   */
  record Update(
      Relation target,
      @Nullable Plan others,
      Expr condition,
      List<Assignment> assignments,
      List<Output> returning)
      implements Write {}

  /** A delete; {@code others} is its {@code USING}, as in {@link Update}. */
  record Delete(Relation target, @Nullable Plan others, Expr condition, List<Output> returning)
      implements Write {}
}
