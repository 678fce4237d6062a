package sluice.database.define;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.read.ReadView;
import sluice.database.read.Reads;
import sluice.database.request.Request;
import sluice.database.write.RowWriter;
import sluice.engine.continuous.Pipeline;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.Host;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.state.OperatorStates;
import sluice.engine.plugin.FunctionCalls;
import sluice.planner.continuous.ContinuousPlanner;
import sluice.storage.Scratch;
import sluice.storage.TableCodec;
import sluice.values.bytes.StateStore;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.expression.Failure;
import sluice.values.memory.Budget;

/**
 * An {@code INSERT ... SELECT} with side clauses that reads only tables: the same operators, run
 * once, writing into the session's transaction.
 */
final class SingleRun implements Host {

  private final CatalogStore catalogs;
  private final Request request;
  private final ContinuousPlanner.Planned planned;
  private final Map<Long, Relation> created = new HashMap<>();
  private final Map<Long, Set<ByteBuffer>> claimed = new HashMap<>();
  private final List<Scratch> stores = new ArrayList<>();
  private final Catalog catalog;
  private final FunctionCalls functions;

  SingleRun(CatalogStore catalogs, Request request, ContinuousPlanner.Planned planned) {
    this.catalogs = catalogs;
    this.request = request;
    this.planned = planned;
    catalog = catalogs.current();
    functions = new FunctionCalls(catalog.functions().plugins());
    planned.created().forEach(table -> created.put(table.id(), table));
  }

  /**
   * Returns the number of rows that reached the target. The missing tables are created only once
   * nothing can fail.
   */
  long execute(Reads reads) {
    try {
      return run(reads);
    } finally {
      stores.forEach(Scratch::close);
      functions.close();
    }
  }

  private long run(Reads reads) {
    Dataflow plan = planned.plan();
    OperatorContext context = OperatorContext.of(plan, this, new Ledger(plan.inputs().size()), 0);
    Pipeline pipeline = new Pipeline(context);
    long now = request.environment().now();
    List<Integer> inputs =
        IntStream.range(0, plan.inputs().size())
            .boxed()
            .sorted(Comparator.comparing(input -> !plan.inputs().get(input).lookup()))
            .toList();
    try (ReadView view = reads.open(plan.reads(), request.transaction(), request.environment())) {
      for (int input : inputs) {
        try (BatchSource source = view.run(plan.inputs().get(input).rows())) {
          for (Batch rows = source.next(); rows != null; rows = source.next()) {
            pipeline.feed(input, Changes.of(rows), Timeline.still(Timeline.NO_WATERMARK), now);
            check(context.states());
          }
        }
        pipeline.advance(input, Timeline.of(Timeline.NO_WATERMARK, Long.MAX_VALUE), now);
      }
    }
    if (!created.isEmpty()) {
      try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
        planned.created().forEach(table -> edit.create(table, request.user()));
        edit.publish();
      }
      request.notice(
          "created "
              + planned.created().stream()
                  .map(Relation::describe)
                  .collect(Collectors.joining(", ")));
    }
    return context.outputs().delivered();
  }

  private void check(OperatorStates states) {
    request.environment().checkCancelled();
    if (states.bytes() > Budget.BUFFER) {
      states.save();
      stores.forEach(Scratch::spill);
      states.evict();
    }
  }

  @Override
  public Relation relation(long id) {
    Relation table = created.get(id);
    return table != null ? table : catalog.relation(id);
  }

  @Override
  public FunctionCalls functions() {
    return functions;
  }

  @Override
  public StateStore state(int operator) {
    return scratch();
  }

  @Override
  public StateStore scratch() {
    Scratch store = request.transaction().newScratch();
    stores.add(store);
    return store;
  }

  @Override
  public List<Failure> claim(Relation table, Batch rows) {
    return new TableCodec(table)
        .claim(
            rows,
            claimed.computeIfAbsent(table.id(), id -> new HashSet<>()),
            key ->
                request.transaction().lock(table.id(), key, request.environment()).stored() != null,
            request.environment().formats());
  }

  @Override
  public void write(Relation relation, Changes changes, boolean updates) {
    TableCodec codec = new TableCodec(relation);
    RowWriter.whole(relation, request).store(changes.rows());
    Set<ByteBuffer> waiting = claimed.get(relation.id());
    for (int row = 0; waiting != null && row < changes.rows().size(); row++) {
      waiting.remove(ByteBuffer.wrap(codec.primaryKey(changes.rows(), row)));
    }
  }
}
