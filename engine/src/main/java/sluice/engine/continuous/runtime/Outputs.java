package sluice.engine.continuous.runtime;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.values.column.Selection;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;

/** All the relations that a query writes: its target, its side tables and the dead letters. */
public final class Outputs implements Exits {
  private final Dataflow plan;
  private final Host host;
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Map<Long, Destination> destinations = new LinkedHashMap<>();
  private final List<Outlet> outlets = new ArrayList<>();
  private final DeadLetters deadLetters;

  /** The {@code error} clauses, by input. */
  private final Map<Integer, SideOutput> errors = new HashMap<>();

  private long delivered;

  Outputs(Dataflow plan, Host host, CurrentBatch batch, Ledger ledger) {
    this.plan = plan;
    this.host = host;
    this.batch = batch;
    this.ledger = ledger;
    deadLetters = new DeadLetters(plan, batch, ledger, () -> destination(DeadLetters.STREAM.id()));
    for (Dataflow.Catch clause : plan.errors()) {
      errors.put(clause.input(), side(clause.side()));
    }
  }

  /** The last operator, which writes the result to the target. */
  public Operator target() {
    return new MainOutput(outlet(plan.target()), this, this::deliver);
  }

  @Override
  public SideOutput side(Dataflow.Side clause) {
    return new SideOutput(
        clause, plan.name(), outlet(clause.sink()), batch, ledger, this, deadLetters);
  }

  /** What takes the rows of a function's tag: their clause or, without one, the dead letters. */
  public Consumer<Chunk> tag(String tag, Dataflow.@Nullable Side clause) {
    return clause == null
        ? chunk -> deadLetters.write(chunk, chunk.origin(), tag, false, List.of())
        : side(clause)::accept;
  }

  @Override
  public Selection fail(Chunk chunk, List<Failure> failures) {
    if (failures.isEmpty()) {
      return Selection.NONE;
    }
    List<Failure> fresh =
        failures.stream().filter(failure -> !chunk.retracts(failure.row())).toList();
    if (!fresh.isEmpty()) {
      Chunk failed = chunk.select(Failure.rows(fresh));
      Chunk sources = failed.withRows(failed.sources().gather(failed.sourceRows(), failed.size()));
      List<SqlException> causes = fresh.stream().map(Failure::error).toList();
      SideOutput side = errors.getOrDefault(chunk.origin().input(), errors.get(Dataflow.Catch.ANY));
      if (side != null) {
        side.writeFailures(sources, causes);
      } else if (plan.once()) {
        throw causes.get(0);
      } else {
        deadLetters.write(sources, chunk.origin(), Dataflow.ERROR, false, causes);
      }
    }
    return Failure.rows(failures);
  }

  /** How many rows have reached the target since the operators were built. */
  public long delivered() {
    return delivered;
  }

  /** Ends a batch, and hands the host what is still held. */
  public void finish() {
    destinations.values().forEach(Destination::finish);
    outlets.forEach(Outlet::settle);
  }

  DeadLetters deadLetters() {
    return deadLetters;
  }

  private void deliver(Chunk chunk) {
    delivered += chunk.newRows();
    ledger.deliver(chunk);
  }

  private Destination destination(long relation) {
    return destinations.computeIfAbsent(relation, id -> new Destination(host, id));
  }

  private Outlet outlet(Dataflow.Sink sink) {
    Destination destination = destination(sink.relation());
    Outlet outlet = new Outlet(sink, host, batch, destination);
    outlets.add(outlet);
    destination.join(outlet, sink.timed());
    return outlet;
  }
}
