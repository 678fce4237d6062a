package sluice.engine.plain;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.engine.condition.Effects;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.type.SqlType;

/**
 * Evaluates the subqueries of one query. One without operands runs once. The others remember their
 * values by operands, and all forget them when together they have a quarter of the budget.
 */
final class Subqueries {
  private static final int ENTRY_BYTES = 96;

  private record Prepared(
      Step step, boolean repeatable, Map<List<@Nullable Object>, @Nullable Object> values) {}

  private final Map<Expr.Subquery, Prepared> byIdentity = new IdentityHashMap<>();
  private final Map<Expr.Subquery, Prepared> correlated = new HashMap<>();
  private final Memory memory;
  private final Memory.Share kept;
  private final Memory.Share remembered;

  Subqueries(Memory memory) {
    this.memory = memory;
    kept = memory.share("a subquery");
    remembered = memory.share("a subquery");
  }

  @Nullable Object value(Expr.Subquery subquery, List<@Nullable Object> operands, Scope scope) {
    Prepared prepared = byIdentity.computeIfAbsent(subquery, this::prepare);
    Object value = prepared.values.get(operands);
    if (value == null && !prepared.values.containsKey(operands)) {
      value = run(subquery, prepared, operands, scope);
    }
    if (value instanceof SqlException failure) {
      throw failure;
    }
    return value;
  }

  /** A failure is remembered like a value, since a program goes on to the batch's other rows. */
  private @Nullable Object run(
      Expr.Subquery subquery, Prepared prepared, List<@Nullable Object> operands, Scope scope) {
    scope.checkCancelled();
    Object value;
    try (BatchSource rows = prepared.step.open(scope.with(subquery.slots(), operands))) {
      value =
          switch (subquery.use()) {
            case EXISTS -> Boolean.valueOf(nextRows(rows) != null);
            case SCALAR -> scalar(subquery.type(), rows);
            case ARRAY -> array(requireNonNull(subquery.type().element()), rows);
          };
    } catch (SqlException failure) {
      if (!failure.state().blamesRow()) {
        throw failure;
      }
      value = failure;
    }
    if (operands.isEmpty()) {
      kept.add(bytesOf(value));
      prepared.values.put(List.of(), value);
    } else if (prepared.repeatable) {
      remember(prepared, operands, value);
    }
    return value;
  }

  /** The next batch that has rows, or null. */
  static @Nullable Batch nextRows(BatchSource source) {
    Batch batch = source.next();
    while (batch != null && batch.size() == 0) {
      batch = source.next();
    }
    return batch;
  }

  private Prepared prepare(Expr.Subquery subquery) {
    if (subquery.operands().isEmpty()) {
      return new Prepared(new Steps(false).of(subquery.plan()), true, new HashMap<>());
    }
    return correlated.computeIfAbsent(
        subquery,
        key ->
            new Prepared(
                new Steps(true).of(key.plan()), !Effects.isVolatile(key.plan()), new HashMap<>()));
  }

  private void remember(
      Prepared prepared, List<@Nullable Object> operands, @Nullable Object value) {
    long bytes = ENTRY_BYTES + bytesOf(operands) + bytesOf(value);
    if (bytes > room()) {
      correlated.values().forEach(other -> other.values.clear());
      remembered.release();
    }
    if (bytes <= room()) {
      remembered.add(bytes);
      prepared.values.put(new ArrayList<>(operands), value);
    }
  }

  private long room() {
    return Math.min(Math.min(memory.limit() / 4, 1 << 28) - remembered.bytes(), memory.free() / 2);
  }

  private static @Nullable Object scalar(SqlType type, BatchSource rows) {
    Batch first = nextRows(rows);
    if (first == null) {
      return null;
    }
    if (first.size() > 1 || nextRows(rows) != null) {
      throw new SqlException(
          SqlState.CARDINALITY_VIOLATION,
          "more than one row returned by a subquery used as an expression");
    }
    return Values.get(type, first.column(0), 0);
  }

  private List<@Nullable Object> array(SqlType element, BatchSource rows) {
    List<@Nullable Object> elements = new ArrayList<>();
    Memory.Share share = memory.share("a subquery");
    try {
      for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
        for (int row = 0; row < batch.size(); row++) {
          Object value = Values.get(element, batch.column(0), row);
          share.add(bytesOf(value));
          elements.add(value);
        }
      }
    } finally {
      share.release();
    }
    return elements;
  }

  private static long bytesOf(@Nullable Object value) {
    if (value instanceof List<?> elements) {
      return 40 + elements.stream().mapToLong(Subqueries::bytesOf).sum();
    }
    if (value instanceof String text) {
      return 48L + text.length();
    }
    return value instanceof byte[] bytes ? 24L + bytes.length : 32;
  }
}
