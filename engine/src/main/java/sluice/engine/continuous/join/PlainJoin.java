package sluice.engine.continuous.join;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.values.bytes.Keys;
import sluice.values.column.Batch;
import sluice.values.plan.Plan;

/** A join as SQL means it: both sides are kept, and the result follows their changes. */
final class PlainJoin extends StreamJoin {
  private static final int ENTRY_BYTES = 150;

  /**
   * The other side's rows whose last partner left in the change in hand. An update may yet give
   * them a new one. Those that do not fit here are shown alone at once.
   */
  private final Map<ByteBuffer, Partner> abandoned = new LinkedHashMap<>();

  private long abandonedBytes;
  private int position;
  private long matches;

  private final Node.Unbounded sides;

  PlainJoin(OperatorContext context, Node.Join node, Node.Unbounded sides, Operator next) {
    super(context, node, next);
    this.sides = sides;
  }

  @Override
  void add(Side side, Arrival row) {
    matches = 0;
    byte[] others = side.other().rows(row.key());
    forEachPartner(
        side,
        row,
        others,
        Keys.beyond(others),
        partner -> {
          matches += partner.copies();
          recount(side.other(), partner, row.retracts());
          for (long copy = 0; copy < partner.copies(); copy++) {
            emitPair(side, row, partner.waiting());
          }
        });
    if (side.showsAlone(matches > 0)) {
      emitAlone(side, row.waiting(), position, row.retracts());
    }
    if (row.joins()) {
      store(side, row, matches);
    }
  }

  @Override
  boolean addAll(Side side, Partitioner.Keyed rows) {
    Probe probe = kind == Plan.JoinKind.INNER ? emitPairs(side, rows) : null;
    for (int row = 0; probe != null && row < rows.chunk().size(); row++) {
      byte[] key = probe.key(row);
      if (key != null) {
        store(side, new Arrival(rows.chunk(), row, key, true), probe.matches(row));
      }
    }
    return probe != null;
  }

  private void store(Side side, Arrival row, long met) {
    if (side == left ? sides.leftRetracts() : sides.rightRetracts()) {
      Partner.count(state, side.rows(row.key()), row, met);
    } else {
      keep(side.rows(row.key()), row.chunk(), row.row(), met);
    }
  }

  private void recount(Side side, Partner partner, boolean lost) {
    if (side.showsAlone(true) == side.showsAlone(false)) {
      return;
    }
    long now = partner.matches() + (lost ? -1 : 1);
    partner.withMatches(now).store(state);
    if (now == 0 && abandonedBytes > Batch.BYTES) {
      flip(side, partner, false);
    } else if (now == 0) {
      abandoned.put(ByteBuffer.wrap(partner.key()), partner);
      abandonedBytes += ENTRY_BYTES + partner.key().length + partner.waiting().length;
    } else if (partner.matches() == 0 && abandoned.remove(ByteBuffer.wrap(partner.key())) == null) {
      flip(side, partner, true);
    }
  }

  /** Shows or retracts a row that has gained its first partner or lost its last. */
  private void flip(Side side, Partner partner, boolean matched) {
    for (long copy = 0; copy < partner.copies(); copy++) {
      emitAlone(side, partner.waiting(), position, !side.showsAlone(matched));
    }
  }

  @Override
  void before(Side side, int next) {
    if (next != position && abandonedBytes > 0) {
      abandonedBytes = 0;
      abandoned.values().forEach(partner -> flip(side.other(), partner, false));
      abandoned.clear();
    }
    position = next;
  }
}
