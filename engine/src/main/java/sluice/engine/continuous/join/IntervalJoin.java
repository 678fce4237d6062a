package sluice.engine.continuous.join;

import static java.util.Objects.requireNonNull;

import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.state.Timers;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.changelog.Timeline;

/**
 * Joins rows whose times lie within a range of each other. Matches go out at once; a row is kept
 * until the other watermark passes its range.
 */
final class IntervalJoin extends StreamJoin {
  private static final byte[] NOTHING = new byte[0];

  private final Node.Within range;
  private final Timers leftExpiry;
  private final Timers rightExpiry;
  private final MatchedSpans matchedLeft = new MatchedSpans();
  private final MatchedSpans matchedRight = new MatchedSpans();
  private long partners;

  IntervalJoin(OperatorContext context, Node.Join node, Node.Within range, Operator next) {
    super(context, node, next);
    this.range = range;
    leftExpiry = context.deadlines().newTimers(state, 2);
    rightExpiry = context.deadlines().newTimers(state, 3);
  }

  @Override
  Timeline outputTime(Side side) {
    return heldBack(side).atMost(heldBack(side.other()).closing());
  }

  private Timeline heldBack(Side side) {
    return side.time.behind(side == left ? range.leftLag() : range.rightLag());
  }

  @Override
  void add(Side side, Arrival row) {
    long at = row.time(side == left ? range.leftTime() : range.rightTime());
    long earliest = Timeline.plus(at, side == left ? range.lower() : -range.upper());
    long latest = Timeline.plus(at, side == left ? range.upper() : -range.lower());
    byte[] others = side.other().rows(row.key());
    boolean matched;
    if (needsOnlyExistence()) {
      matched =
          row.joins()
              && !state
                  .read(Keys.join(others, earliest), Keys.beyond(Keys.join(others, latest)), 1)
                  .isEmpty();
      if (matched) {
        (side == left ? matchedRight : matchedLeft)
            .cover(row.key(), earliest, latest, (from, to) -> meet(side, row, from, to));
      }
    } else {
      matched = meet(side, row, earliest, latest) > 0;
    }
    if (matched && side.showsAlone(true)) {
      firstMatch(side, row.waiting(), row.position());
    }
    long expiry = Timeline.plus(latest, range.grace());
    if (expiry <= side.other().time.closing()) {
      conclude(side, row.waiting(), matched, row.position());
    } else {
      byte[] prefix = Keys.join(side.rows(row.key()), at);
      expiry(side).set(expiry, keep(prefix, row.chunk(), row.row(), matched ? 1 : 0), NOTHING);
    }
  }

  /** Joins a row to its partners from one time to another, and returns how many there are. */
  private long meet(Side side, Arrival row, long from, long to) {
    byte[] others = side.other().rows(row.key());
    partners = 0;
    forEachPartner(
        side,
        row,
        Keys.join(others, from),
        Keys.beyond(Keys.join(others, to)),
        partner -> {
          partners++;
          emitPair(side, row, partner.waiting());
          if (partner.matches() == 0) {
            partner.withMatches(1).store(state);
            firstMatch(side.other(), partner.waiting(), row.position());
          }
        });
    return partners;
  }

  private void firstMatch(Side side, byte[] row, int position) {
    if (side.showsAlone(true)) {
      emitAlone(side, row, position, false);
    }
  }

  @Override
  void before(Side side, int position) {
    expiry(side.other())
        .fire(
            side.time.at(position),
            (due, key, unused) -> {
              Partner row = Partner.of(new StateStore.Entry(key, requireNonNull(state.get(key))));
              state.discard(key);
              conclude(side.other(), row.waiting(), row.matches() > 0, side.time.reaching(due));
            });
  }

  private Timers expiry(Side side) {
    return side == left ? leftExpiry : rightExpiry;
  }
}
