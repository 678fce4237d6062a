package sluice.engine.plain;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.expression.Environment;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;

/** The environment of a running plan: the statement's, plus the values taken from outer rows. */
final class Scope implements Environment {
  private final Environment statement;
  private final Environment outer;
  private final Snapshot snapshot;
  private final Memory memory;
  private final Subqueries subqueries;
  private final List<Integer> slots;
  private final List<@Nullable Object> values;

  private Scope(Environment statement, Snapshot snapshot, Memory memory) {
    this.statement = statement;
    this.snapshot = snapshot;
    this.memory = memory;
    outer = statement;
    subqueries = new Subqueries(memory);
    slots = List.of();
    values = List.of();
  }

  private Scope(Scope outer, List<Integer> slots, List<@Nullable Object> values) {
    this.outer = outer;
    this.slots = slots;
    this.values = values;
    statement = outer.statement;
    snapshot = outer.snapshot;
    memory = outer.memory;
    subqueries = outer.subqueries;
  }

  static Scope root(Snapshot snapshot, Environment statement, MemoryPool pool) {
    return new Scope(statement, snapshot, new Memory(pool));
  }

  /** This scope, with values for more parameters. */
  Scope with(List<Integer> moreSlots, List<@Nullable Object> moreValues) {
    return new Scope(this, moreSlots, moreValues);
  }

  Snapshot snapshot() {
    return snapshot;
  }

  Memory memory() {
    return memory;
  }

  @Override
  public Formats formats() {
    return statement.formats();
  }

  @Override
  public long now() {
    return statement.now();
  }

  @Override
  public @Nullable Object parameter(int slot) {
    int index = slots.indexOf(slot);
    return index < 0 ? outer.parameter(slot) : values.get(index);
  }

  @Override
  public @Nullable Object subquery(Expr.Subquery subquery, List<@Nullable Object> operands) {
    return subqueries.value(subquery, operands, this);
  }

  @Override
  public <T> T service(Class<T> type) {
    return statement.service(type);
  }

  @Override
  public void checkCancelled() {
    statement.checkCancelled();
  }
}
