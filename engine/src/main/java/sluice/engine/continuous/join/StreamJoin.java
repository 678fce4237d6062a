package sluice.engine.continuous.join;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Sequence;
import sluice.engine.continuous.runtime.SideOutput;
import sluice.engine.continuous.runtime.Waiting;
import sluice.engine.continuous.state.CachedState;
import sluice.values.Lists;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.RowCodec;
import sluice.values.compile.Programs;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** What all joins share: keys, the rest of the condition, and the rows that they emit. */
public abstract sealed class StreamJoin
    permits PlainJoin, ExistenceJoin, LookupJoin, IntervalJoin, AsOfJoin {
  final Sequence sequence;
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Exits exits;
  final Plan.JoinKind kind;
  final CachedState state;
  final Side left;
  final Side right;
  private final Operator next;
  private final Consumer<Chunk> emitted;
  private final Emitter out;
  private final ByteWriter scratch = new ByteWriter();
  private final Origin origin;
  private final @Nullable Program condition;
  private final List<Field> pairFields;

  StreamJoin(OperatorContext context, Node.Join node, Operator next) {
    sequence = context.sequence();
    batch = context.batch();
    ledger = context.ledger();
    exits = context.exits();
    this.next = next;
    kind = node.kind();
    state = context.states().newState(true);
    left = new Side(context, node.left(), 0);
    right = new Side(context, node.right(), left.width);
    Program test =
        node.condition().equals(Expr.TRUE) ? null : Programs.compile(node.condition(), List.of());
    // A plain inner join need not know which rows have matched, so it tests its pairs a batch at a
    // time.
    boolean testsLater =
        test != null && kind == Plan.JoinKind.INNER && node.timing() instanceof Node.Unbounded;
    condition = testsLater ? null : test;
    emitted = testsLater ? pairs -> emitMatching(requireNonNull(test), pairs) : next::accept;
    out = new Emitter(node.fields(), emitted);
    origin = Origin.result(node.fields());
    pairFields = Lists.concat(node.left().input().fields(), node.right().input().fields());
  }

  public static StreamJoin of(OperatorContext context, Node.Join node, Operator next) {
    if (node.timing() instanceof Node.Within within) {
      return new IntervalJoin(context, node, within, next);
    }
    if (node.timing() instanceof Node.AsOf asOf) {
      return new AsOfJoin(context, node, asOf, next);
    }
    if (node.timing() instanceof Node.Unbounded sides) {
      return ExistenceJoin.serves(node)
          ? new ExistenceJoin(context, node, sides, next)
          : new PlainJoin(context, node, sides, next);
    }
    return new LookupJoin(context, node, next);
  }

  public Operator left() {
    return left;
  }

  public Operator right() {
    return right;
  }

  /** Takes a row, which the ledger already counts as kept. */
  abstract void add(Side side, Arrival row);

  /** Takes a whole chunk as {@link #add} would take its rows, or returns false and does nothing. */
  boolean addAll(Side side, Partitioner.Keyed rows) {
    return false;
  }

  /** Emits the pairs of a whole chunk, if the keys alone decide them and they fit in memory. */
  final @Nullable Probe emitPairs(Side side, Partitioner.Keyed rows) {
    Probe probe = condition == null ? Probe.of(state, side, rows) : null;
    if (probe != null) {
      out.flush();
      probe.emit(side == left, side.showsAlone(false), origin, emitted);
    }
    return probe;
  }

  /** Whether any row is stored under a prefix. */
  final boolean exists(byte[] prefix) {
    return !state.read(prefix, Keys.beyond(prefix), 1).isEmpty();
  }

  /** Whether only the keys decide a match, and one match is as good as many. */
  final boolean needsOnlyExistence() {
    return condition == null && !kind.returnsPairs();
  }

  /** Stores a row that has just arrived, behind all others under a prefix, and returns its key. */
  final byte[] keep(byte[] prefix, Chunk chunk, int row, long matches) {
    byte[] key = Keys.join(prefix, sequence.next());
    state.put(key, Partner.single(matches, chunk, row, scratch));
    return key;
  }

  /**
   * Does what is due before a side's event at this position, or with the greatest position, at the
   * end of its batch.
   */
  abstract void before(Side side, int position);

  /** The output's watermark during a batch of one side. */
  Timeline outputTime(Side side) {
    return side.time.atMost(side.other().time.closing());
  }

  /**
   * A row as it arrives.
   *
   * @param joins false if its key has a NULL, so that it equals no other
   */
  record Arrival(Chunk chunk, int row, byte[] key, boolean joins) {
    /** Its stored form. */
    byte[] waiting() {
      return Waiting.encode(chunk, row);
    }

    int position() {
      return chunk.position(row);
    }

    boolean retracts() {
      return chunk.retracts(row);
    }

    long time(int column) {
      return chunk.rows().longs(column).get(row);
    }
  }

  /**
   * Visits the other side's entries in a range that meet the condition with a row. A pair on which
   * it fails is an error, and no match.
   */
  final void forEachPartner(
      Side side, Arrival row, byte[] from, byte[] to, Consumer<Partner> visitor) {
    if (row.joins()) {
      state.forEachPage(
          from,
          to,
          page -> {
            List<Partner> candidates = new ArrayList<>(page.size());
            for (StateStore.Entry entry : page) {
              candidates.add(Partner.of(entry));
            }
            // The condition is tested on pairs, each of which has a copy of the row.
            int step =
                condition == null
                    ? page.size()
                    : 1 + Batch.BYTES / RowCodec.roomFor(row.chunk.rows(), row.row);
            for (int first = 0; first < page.size(); first += step) {
              matching(side, row, candidates.subList(first, Math.min(page.size(), first + step)))
                  .forEach(visitor);
            }
          });
    }
  }

  private void emitMatching(Program test, Chunk pairs) {
    Program.Result result = test.run(pairs.rows(), batch.environment());
    exits.fail(pairs, result.failures());
    next.accept(pairs.select(result.passed()));
  }

  private List<Partner> matching(Side side, Arrival row, List<Partner> candidates) {
    if (condition == null) {
      return candidates;
    }
    BatchBuilder pairs = new BatchBuilder(Field.types(pairFields));
    for (Partner candidate : candidates) {
      pairs.copy(row.chunk.rows(), row.row, side.first);
      side.other().append(candidate.waiting(), pairs);
      pairs.endRow();
    }
    Batch tested = pairs.build();
    Program.Result result = condition.run(tested, batch.environment());
    if (!row.retracts()) {
      exits.fail(Chunk.at(row.position(), tested, Origin.result(pairFields)), result.failures());
    }
    return Arrays.stream(result.passed().rows(), 0, result.passed().size())
        .mapToObj(candidates::get)
        .toList();
  }

  /** Emits a row that arrives with a row of the other side, if this kind of join returns pairs. */
  final void emitPair(Side side, Arrival own, byte[] other) {
    if (kind.returnsPairs()) {
      out.row().copy(own.chunk.rows(), own.row, side.first);
      side.other().append(other, out.row());
      out.emit(own.position(), own.retracts());
    }
  }

  /** The same for a row that has waited. */
  final void emitPair(Side side, byte[] own, byte[] other, int position, boolean retracts) {
    if (kind.returnsPairs()) {
      side.append(own, out.row());
      side.other().append(other, out.row());
      out.emit(position, retracts);
    }
  }

  /** Emits a row of one side without a partner's values. */
  final void emitAlone(Side side, byte[] own, int position, boolean retracts) {
    side.append(own, out.row());
    if (kind.returnsPairs()) {
      out.row().appendNulls(side.other().first, side.other().width);
    }
    out.emit(position, retracts);
  }

  /** Deals with a row for which no partner can come any more. */
  final void conclude(Side side, byte[] own, boolean matched, int position) {
    if (side.showsAlone(matched)) {
      if (!matched) {
        emitAlone(side, own, position, false);
      }
    } else if (!matched || side == left && kind == Plan.JoinKind.ANTI) {
      if (side.keepsUnmatched) {
        Waiting.release(own, side.width, ledger, side.dropped);
        side.dropped.emit(position, false);
      } else {
        Waiting.filter(own, ledger);
      }
    }
  }

  /** One input of the join. */
  final class Side implements Operator {
    final int width;
    final List<SqlType> types;
    final List<SqlType> keyTypes;
    Timeline time = Timeline.still(Timeline.NO_WATERMARK);
    private final int first;
    private final Partitioner partitioner;
    private final boolean keepsUnmatched;
    private final Emitter dropped;

    private Side(OperatorContext context, Node.JoinSide node, int first) {
      width = node.input().fields().size();
      types = Field.types(node.input().fields());
      keyTypes = Exprs.types(node.keys());
      keepsUnmatched = node.unmatched() != null;
      this.first = first;
      partitioner = new Partitioner(context, node.keys(), List.of());
      dropped =
          new Emitter(
              node.input().fields(), SideOutput.orFiltered(context, node.unmatched())::accept);
    }

    Side other() {
      return this == left ? right : left;
    }

    /** The start of the keys of this side's rows with a join key. Sections 0 and 1 hold them. */
    byte[] rows(byte[] key) {
      return Keys.in(this == left ? 0 : 1, key);
    }

    /**
     * Whether the result has a row of this side without a partner's values, given whether it has a
     * partner.
     */
    boolean showsAlone(boolean matched) {
      if (this == right) {
        return !matched && kind.padsRightRows();
      }
      return matched
          ? kind == Plan.JoinKind.SEMI
          : kind.padsLeftRows() || kind == Plan.JoinKind.ANTI;
    }

    private void append(byte[] waiting, BatchBuilder into) {
      Waiting.read(waiting, into, first, width);
    }

    @Override
    public void begin(Timeline batchTime) {
      time = batchTime;
      next.begin(outputTime(this));
    }

    @Override
    public void accept(Chunk chunk) {
      partitioner.run(chunk, this::take);
    }

    private void take(Partitioner.Keyed keyed) {
      Chunk chunk = keyed.chunk();
      ledger.absorb(chunk);
      if (chunk.size() > 1 && addAll(this, keyed)) {
        return;
      }
      for (int row = 0; row < chunk.size(); row++) {
        before(this, chunk.position(row));
        add(this, new Arrival(chunk, row, keyed.key(row), !keyed.hasNullKey(row)));
      }
    }

    @Override
    public void finish() {
      before(this, Integer.MAX_VALUE);
      left.dropped.flush();
      right.dropped.flush();
      out.flush();
      time = Timeline.still(time.closing());
      next.finish();
    }

    @Override
    public BitSet rehearse(Batch rows) {
      return partitioner.rehearse(rows);
    }
  }
}
