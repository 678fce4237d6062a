package sluice.engine.continuous.runtime;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.state.Cache;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.continuous.state.Timers;
import sluice.engine.plugin.FunctionCalls;
import sluice.values.Lists;
import sluice.values.bytes.StateStore;
import sluice.values.changelog.Timeline;
import sluice.values.column.Selection;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.type.Formats;

/**
 * What the operators of one query share while it runs: the batch in hand, the ledger, and the ways
 * out.
 */
public final class Run {
  private final Dataflow plan;
  private final Host host;
  private final Ledger ledger;
  private final Formats formats;
  private final Map<Long, Destination> destinations = new LinkedHashMap<>();
  private final List<Outlet> outlets = new ArrayList<>();
  private final List<Cache> caches;
  private final List<Cache> stores;
  private final Map<Integer, SideOutput> errors = new HashMap<>();
  private final List<LongSupplier> waits;
  private final List<LongSupplier> alarms = new ArrayList<>();
  private final @Nullable Branch branch;
  private final DeadLetters deadLetters;
  private boolean resuming;
  private boolean merging;
  private Environment environment;
  private long sequence;
  private long delivered;
  private @Nullable Chunk input;
  private Timeline inputTime = Timeline.still(Timeline.NO_WATERMARK);

  /** The ways out for an operator that works on another thread than its query. */
  public interface Branch {
    void fail(Chunk chunk, List<Failure> failures);

    Operator side(Dataflow.Side side);

    StateStore state(StateStore store);
  }

  /** The sequence number goes on from where the last committed step left it. */
  public Run(Dataflow plan, Host host, Ledger ledger, long sequence) {
    caches = new ArrayList<>();
    stores = new ArrayList<>();
    waits = new ArrayList<>();
    branch = null;
    this.plan = plan;
    this.host = host;
    this.ledger = ledger;
    this.sequence = sequence;
    formats = new Formats(ZoneId.of(plan.zone()), plan.dateOrder(), Formats.ObjectNames.NONE);
    environment = new QueryEnvironment(formats, 0, host);
    deadLetters = new DeadLetters(this);
    for (Dataflow.Catch clause : plan.errors()) {
      errors.put(clause.input(), new SideOutput(this, clause.side()));
    }
  }

  private Run(Run parent, Branch branch) {
    this.branch = branch;
    plan = parent.plan;
    host = parent.host;
    formats = parent.formats;
    environment = parent.environment;
    deadLetters = parent.deadLetters;
    caches = parent.caches;
    stores = parent.stores;
    waits = parent.waits;
    ledger = new Ledger(plan.inputs().size());
  }

  /**
   * A run for an operator on another thread, which counts by itself. It works between {@link #lend}
   * and {@link #collect}.
   */
  public Run branch(Branch exits) {
    return new Run(this, exits);
  }

  /** Shows a branch the batch in hand. */
  public void lend(Run other) {
    other.input = input;
    other.inputTime = inputTime;
    other.environment = environment;
    other.sequence = sequence;
    other.merging = merging;
  }

  /** Takes over what a branch has counted. */
  public void collect(Run other) {
    sequence = Math.max(sequence, other.sequence);
    ledger.takeOver(other.ledger);
  }

  @Nullable Branch exits() {
    return branch;
  }

  public Dataflow plan() {
    return plan;
  }

  public Ledger ledger() {
    return ledger;
  }

  public Environment environment() {
    return environment;
  }

  /** A number greater than any before, to keep rows in arrival order in state. */
  public long nextSequence() {
    return ++sequence;
  }

  /** How many rows have reached the target since this run began. */
  public long delivered() {
    return delivered;
  }

  void deliver(Chunk chunk) {
    delivered += chunk.newRows();
    ledger.deliver(chunk);
  }

  public long sequence() {
    return sequence;
  }

  /**
   * The state of the next operator; operators ask in the order in which they are built. See {@link
   * CachedState} for {@code retains}.
   */
  public CachedState newState(boolean retains) {
    StateStore store = host.state(stores.size());
    CachedState state = new CachedState(branch == null ? store : branch.state(store), retains);
    stores.add(state);
    return state;
  }

  /** Registers a cache that an operator keeps in front of its state. */
  public <T extends Cache> T keep(T cache) {
    caches.add(cache);
    return cache;
  }

  /** Timers in a section of an operator's state. */
  public Timers newTimers(CachedState state, int section) {
    Timers timers = new Timers(state, section);
    waits.add(timers::earliest);
    return timers;
  }

  /** Registers the watermark that an operator waits for; the greatest number means none. */
  public void waitsFor(LongSupplier watermark) {
    waits.add(watermark);
  }

  /** The least watermark that any operator waits for. */
  public long due() {
    return waits.stream().mapToLong(LongSupplier::getAsLong).min().orElse(Long.MAX_VALUE);
  }

  /** Registers the time of the clock that an operator waits for; the greatest number means none. */
  public void waitsForClock(LongSupplier time) {
    alarms.add(time);
  }

  /** The earliest time of the clock that any operator waits for. */
  public long alarm() {
    return alarms.stream().mapToLong(LongSupplier::getAsLong).min().orElse(Long.MAX_VALUE);
  }

  /** Whether the batch in hand only says where a watermark stands, and so is no event. */
  public boolean isResuming() {
    return resuming;
  }

  public void setResuming(boolean now) {
    resuming = now;
  }

  /** Whether the versions that the batch in hand causes are merged. */
  public boolean isMerging() {
    return merging;
  }

  public void setMerging(boolean now) {
    merging = now;
  }

  public FunctionCalls functions() {
    return host.functions();
  }

  /** Every cache, each before the one that it saves into. */
  public List<Cache> caches() {
    return Lists.concat(caches, stores);
  }

  /**
   * Runs a program on a chunk. Rows that fail go to {@code error}, and those that it turns down are
   * filtered.
   */
  public Program.Result evaluate(Program program, Chunk chunk) {
    Program.Result result = program.run(chunk.rows(), environment);
    Selection failed = fail(chunk, result.failures());
    ledger.filter(
        chunk.origin(), chunk.newRows() - chunk.newRows(result.passed()) - chunk.newRows(failed));
    return result;
  }

  /** Sends rows to the {@code error} clause, or else to the dead letters, and returns them. */
  public Selection fail(Chunk chunk, List<Failure> failures) {
    if (failures.isEmpty()) {
      return Selection.NONE;
    }
    if (branch != null) {
      branch.fail(chunk, failures);
      return rowsOf(failures);
    }
    List<Failure> fresh =
        failures.stream().filter(failure -> !chunk.retracts(failure.row())).toList();
    if (!fresh.isEmpty()) {
      Chunk failed = chunk.select(rowsOf(fresh));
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
    return rowsOf(failures);
  }

  static Selection rowsOf(List<Failure> failures) {
    return new Selection(failures.stream().mapToInt(Failure::row).toArray(), failures.size());
  }

  /**
   * The watermark of its own input that a row met, or that of the operator if it has waited in
   * state since.
   */
  public long met(Chunk chunk, int row, Timeline otherwise) {
    int position = chunk.position(row);
    return isFresh(chunk) ? inputTime.judging(position) : otherwise.at(position);
  }

  /**
   * Whether some row of the batch in hand may have {@link #met} a later watermark than the batch's.
   */
  public boolean hasPartitionMarks() {
    return inputTime.hasPartitionMarks();
  }

  /** The watermark that a row was behind when it arrived, or {@link Timeline#NO_WATERMARK}. */
  long behind(Chunk chunk, int row, boolean late) {
    int column = isFresh(chunk) ? plan.inputs().get(chunk.origin().input()).time() : -1;
    if (column < 0) {
      return Timeline.NO_WATERMARK;
    }
    long met = inputTime.judging(chunk.position(row));
    return late || chunk.sources().longs(column).get(chunk.sourceRows()[row]) < met
        ? met
        : Timeline.NO_WATERMARK;
  }

  /** Starts a batch of an input; {@code now} is the time of the commit that caused it. */
  public void begin(Chunk rows, Timeline time, long now) {
    input = rows;
    inputTime = time;
    environment = new QueryEnvironment(formats, now, host);
    ledger.addRead(rows.origin().input(), rows.newRows());
  }

  /**
   * Starts a batch of rows that another run of the query has handed over. They are {@code fresh} if
   * they were so there.
   */
  public void takeOver(Chunk rows, boolean fresh, Timeline time, long now) {
    input = fresh ? rows.withRows(rows.sources()) : null;
    inputTime = time;
    environment = new QueryEnvironment(formats, now, host);
    ledger.transfer(rows, 1);
  }

  /** Leaves rows to another run, whose ledger then counts them. */
  public void handOver(Chunk rows) {
    ledger.transfer(rows, -1);
  }

  /** Ends a batch, handing its outputs to the host. */
  public void finish() {
    destinations.values().forEach(Destination::finish);
    outlets.forEach(Outlet::settle);
    ledger.check();
    input = null;
  }

  Host host() {
    return host;
  }

  DeadLetters deadLetters() {
    return deadLetters;
  }

  Destination destination(long relation) {
    return destinations.computeIfAbsent(relation, id -> new Destination(host, id));
  }

  Outlet outlet(Dataflow.Sink sink) {
    Outlet outlet = new Outlet(this, sink);
    outlets.add(outlet);
    destination(sink.relation()).join(outlet, sink.timed());
    return outlet;
  }

  /** Whether rows come straight from the batch in hand. */
  public boolean isFresh(Chunk chunk) {
    return input != null && chunk.sources() == input.rows();
  }
}
