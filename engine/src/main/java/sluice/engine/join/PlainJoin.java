package sluice.engine.join;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import sluice.engine.dataflow.Node;
import sluice.engine.dataflow.Operator;
import sluice.engine.dataflow.Run;
import sluice.engine.state.Keys;

/** A join as SQL means it: both sides are kept, and the result follows their changes. */
final class PlainJoin extends StreamJoin {
  /**
   * The other side's rows whose last partner left in the change in hand. An update may yet give
   * them a new one.
   */
  private final Map<ByteBuffer, Partner> abandoned = new LinkedHashMap<>();

  private int position;
  private long matches;

  PlainJoin(Run run, Node.Join node, Operator next) {
    super(run, node, next);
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
            emitPair(side, row.waiting(), partner.waiting(), position, row.retracts());
          }
        });
    if (side.showsAlone(matches > 0)) {
      emitAlone(side, row.waiting(), position, row.retracts());
    }
    if (row.joins()) {
      Partner.count(state, side.rows(row.key()), row, matches);
    }
  }

  private void recount(Side side, Partner partner, boolean lost) {
    if (side.showsAlone(true) == side.showsAlone(false)) {
      return;
    }
    long now = partner.matches() + (lost ? -1 : 1);
    partner.withMatches(now).store(state);
    if (now == 0) {
      abandoned.put(ByteBuffer.wrap(partner.key()), partner);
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
    if (next != position) {
      abandoned.values().forEach(partner -> flip(side.other(), partner, false));
      abandoned.clear();
      position = next;
    }
  }
}
