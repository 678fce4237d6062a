package sluice.flink.host;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.state.KeyedStateStore;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.Host;
import sluice.engine.plugin.FunctionCalls;
import sluice.flink.state.KeyedPages;
import sluice.flink.state.PagedStore;
import sluice.job.JobSpec;
import sluice.values.bytes.StateStore;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.column.Batch;
import sluice.values.expression.Failure;

/** What the engine's operators see of Flink. */
public final class ShardHost implements Host {
  private final JobSpec spec;
  private final FunctionCalls functions;
  private final @Nullable KeyedStateStore keyed;
  private final @Nullable Outputs outputs;
  private final Map<Long, Relation> relations = new HashMap<>();
  private final List<PagedStore> stores = new ArrayList<>();

  ShardHost(
      JobSpec spec,
      FunctionCalls functions,
      @Nullable KeyedStateStore keyed,
      @Nullable Outputs outputs) {
    this.spec = spec;
    this.functions = functions;
    this.keyed = keyed;
    this.outputs = outputs;
    spec.relations().forEach(relation -> relations.put(relation.id(), relation));
  }

  /** A host for a run that keeps nothing and writes nothing. */
  public static ShardHost passive(JobSpec spec, FunctionCalls functions) {
    return new ShardHost(spec, functions, null, null);
  }

  @Override
  public Relation relation(long id) {
    return requireNonNull(relations.get(id));
  }

  @Override
  public StateStore state(int operator) {
    if (keyed == null) {
      return StateStore.EMPTY;
    }
    PagedStore store = new PagedStore(new KeyedPages(keyed, operator));
    stores.add(store);
    return store;
  }

  @Override
  public FunctionCalls functions() {
    return functions;
  }

  @Override
  public List<Failure> claim(Relation table, Batch rows) {
    throw new IllegalStateException("a job cannot see the keys of " + table.describe());
  }

  @Override
  public void write(Relation relation, Changes changes, boolean updates) {
    requireNonNull(outputs).write(relation, changes, updates);
  }

  Dataflow plan() {
    return spec.plan();
  }

  long pendingBytes() {
    long bytes = 0;
    for (PagedStore store : stores) {
      bytes += store.pendingBytes();
    }
    return bytes;
  }

  void commit() {
    stores.forEach(PagedStore::commit);
  }
}
