package sluice.engine.continuous.join;

import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Waiting;
import sluice.values.bytes.Keys;
import sluice.values.changelog.Timeline;
import sluice.values.plan.Plan;

/**
 * Joins each left row, at once, to the right side as it stands. The right side's changes reach it
 * in commit order, like any input's, so a replay sees the table as it was.
 */
final class LookupJoin extends StreamJoin {
  private boolean matched;

  LookupJoin(OperatorContext context, Node.Join node, Operator next) {
    super(context, node, next);
  }

  @Override
  Timeline outputTime(Side side) {
    return left.time;
  }

  @Override
  void add(Side side, Arrival row) {
    byte[] table = right.rows(row.key());
    if (side == right) {
      Partner.count(state, table, row, 0);
      return;
    }
    if (needsOnlyExistence()) {
      matched = row.joins() && exists(table);
    } else {
      matched = false;
      forEachPartner(
          left,
          row,
          table,
          Keys.beyond(table),
          partner -> {
            matched = true;
            for (long copy = 0; copy < partner.copies(); copy++) {
              emitPair(left, row, partner.waiting());
            }
          });
    }
    if (!matched || kind == Plan.JoinKind.ANTI) {
      conclude(left, row.waiting(), matched, row.position());
    } else if (left.showsAlone(true)) {
      emitAlone(left, row.waiting(), row.position(), false);
    }
  }

  @Override
  boolean addAll(Side side, Partitioner.Keyed rows) {
    Probe probe = side == left && kind.returnsPairs() ? emitPairs(left, rows) : null;
    Chunk chunk = rows.chunk();
    for (int row = 0; probe != null && !left.showsAlone(false) && row < chunk.size(); row++) {
      if (probe.matches(row) == 0) {
        conclude(left, Waiting.encode(chunk, row), false, chunk.position(row));
      }
    }
    return probe != null;
  }

  @Override
  void before(Side side, int position) {}
}
