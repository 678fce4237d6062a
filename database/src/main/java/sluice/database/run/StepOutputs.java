package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.engine.continuous.runtime.Host;
import sluice.engine.plugin.FunctionCalls;
import sluice.storage.Append;
import sluice.storage.Coalescer;
import sluice.storage.Commit;
import sluice.storage.Stamp;
import sluice.storage.Store;
import sluice.storage.TableCodec;
import sluice.storage.TableEdit;
import sluice.values.bytes.StateStore;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.expression.Failure;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;
import sluice.values.type.Formats;

/** Takes what a query writes, and puts it into the commit of the step in hand. */
final class StepOutputs implements Host {
  private final Store store;
  private final QueryDefinition query;
  private final int batchRows;
  private final long cacheGrowth;
  private final FunctionCalls functions;
  private final Map<Long, Coalescer> logs = new LinkedHashMap<>();
  private final Map<Long, TableEdit> tables = new LinkedHashMap<>();

  /** By table, the keys that have been claimed for rows which are not written yet. */
  private final Map<Long, Set<ByteBuffer>> claimed = new HashMap<>();

  private final Map<Long, Boolean> read = new HashMap<>();
  private @Nullable Step step;
  private @Nullable Stamp cause;

  /**
   * What a step runs under.
   *
   * @param hidesLetters whether the query is downstream of the dead letters, so that no query may
   *     read its own
   */
  record Step(Commit commit, Catalog catalog, boolean hidesLetters) {}

  StepOutputs(
      Store store,
      QueryDefinition query,
      int batchRows,
      long cacheGrowth,
      FunctionCalls functions) {
    this.cacheGrowth = cacheGrowth;
    this.functions = functions;
    this.store = store;
    this.query = query;
    this.batchRows = batchRows;
    cause = new Stamp(0, query.created());
  }

  void begin(Step next) {
    step = next;
  }

  Commit commit() {
    return requireNonNull(step).commit;
  }

  /** Stamps the rows that follow with a client's commit or, given null, with their own. */
  void causedBy(@Nullable Stamp stamp) {
    if (!Objects.equals(stamp, cause)) {
      flushLogs();
      cause = stamp;
    }
  }

  /** Roughly the size of the step so far. */
  long bytes() {
    return commit().bytes() + tables.values().stream().mapToLong(TableEdit::bytes).sum();
  }

  void finish() {
    flushLogs();
    tables.values().forEach(TableEdit::writeRows);
    tables.clear();
    claimed.clear();
    read.clear();
  }

  @Override
  public Relation relation(long id) {
    return requireNonNull(step).catalog.relation(id);
  }

  @Override
  public FunctionCalls functions() {
    return functions;
  }

  @Override
  public boolean announcesCommits() {
    return true;
  }

  @Override
  public StateStore state(int operator) {
    return store.state(query.id(), operator, this::commit);
  }

  @Override
  public long cacheGrowth() {
    return cacheGrowth;
  }

  @Override
  public StateStore scratch() {
    return commit().newScratch();
  }

  @Override
  public List<Failure> claim(Relation table, Batch rows) {
    TableEdit edit = edit(table);
    return edit.codec()
        .claim(
            rows,
            claimed.computeIfAbsent(table.id(), id -> new HashSet<>()),
            key -> edit.get(key) != null,
            Formats.CANONICAL);
  }

  @Override
  public void write(Relation relation, Changes changes, boolean updates) {
    if (relation.isStream()) {
      log(relation).add(changes);
      return;
    }
    TableEdit edit = edit(relation);
    Batch rows = changes.rows();
    if (updates && edit.codec().hasKey()) {
      boolean read = isRead(relation);
      if (!read || retractsStoredRows(relation)) {
        edit.overwrite(changes);
        if (read) {
          log(relation).add(new Changes(rows, changes.flags(), null, Timeline.NO_WATERMARK));
        }
        return;
      }
    }
    for (int row = 0; row < rows.size(); row++) {
      if (!changes.continues(row)) {
        edit.beginChange();
      }
      if (updates) {
        edit.upsert(rows, row, changes.retracts(row));
      } else {
        insert(edit, rows, row);
      }
    }
  }

  private void insert(TableEdit edit, Batch rows, int row) {
    TableCodec codec = edit.codec();
    byte[] key = codec.hasKey() ? codec.primaryKey(rows, row) : TableCodec.idKey(store.uniqueId());
    edit.replace(key, null, TableCodec.encode(rows, row));
    Set<ByteBuffer> waiting = claimed.get(codec.table().id());
    if (waiting != null) {
      waiting.remove(ByteBuffer.wrap(key));
    }
  }

  /** Whether anything follows a table's changes. */
  private boolean isRead(Relation table) {
    return read.computeIfAbsent(
        table.id(), id -> store.isFollowed(id) || requireNonNull(step).catalog.hasReaders(id));
  }

  /**
   * Whether each retraction is the very row that the table holds, so that the versions can serve as
   * its log.
   */
  private boolean retractsStoredRows(Relation table) {
    Dataflow plan = query.plan();
    return table.owner() == query.id()
        && plan.target().columns().size() == table.columns().size()
        && !(plan.root() instanceof Node.Calc last
            && last.values().stream().anyMatch(StepOutputs::readsClock));
  }

  private static boolean readsClock(Expr value) {
    return Exprs.contains(
        value,
        part -> part instanceof Expr.Call call && Functions.volatility(call) == Volatility.CLOCK);
  }

  private TableEdit edit(Relation table) {
    return tables.computeIfAbsent(
        table.id(), id -> new TableEdit(store.latest(), commit(), table, log(table)::add));
  }

  private Coalescer log(Relation relation) {
    return logs.computeIfAbsent(
        relation.id(), id -> new Coalescer(batchRows, changes -> append(relation, changes)));
  }

  private void append(Relation relation, Changes changes) {
    Stamp stamp = cause;
    boolean passesWatermark = changes.marks() != null;
    boolean hidden = relation.id() == DeadLetters.STREAM.id() && requireNonNull(step).hidesLetters;
    commit()
        .append(
            changes,
            relation.watermark(),
            segment ->
                new Append(
                    relation.id(),
                    segment,
                    passesWatermark ? changes.closing() : Append.declared(relation, segment),
                    passesWatermark ? query.id() : 0,
                    stamp,
                    hidden));
  }

  private void flushLogs() {
    tables.values().forEach(TableEdit::flushLog);
    logs.values().forEach(Coalescer::flush);
  }
}
