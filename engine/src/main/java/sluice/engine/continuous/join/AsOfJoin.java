package sluice.engine.continuous.join;

import java.util.Arrays;
import java.util.List;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.state.Timers;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.changelog.Timeline;

/**
 * Joins each left row to the latest right row that is not after it. A left row waits until the
 * right watermark has passed it. Right rows are stored newest first, and each is kept until a newer
 * one is behind both watermarks.
 */
final class AsOfJoin extends StreamJoin {
  private final Node.AsOf times;
  private final Timers waiting;
  private final Timers superseding;

  AsOfJoin(OperatorContext context, Node.Join node, Node.AsOf times, Operator next) {
    super(context, node, next);
    this.times = times;
    waiting = context.deadlines().newTimers(state, 2);
    superseding = new Timers(state, 3);
  }

  @Override
  void add(Side side, Arrival row) {
    byte[] versions = right.rows(row.key());
    if (side == right && !row.joins()) {
      conclude(right, row.waiting(), false, row.position());
    } else if (side == right) {
      long at = row.time(times.rightTime());
      byte[] key = Keys.join(Keys.join(versions, ~at), ~sequence.next());
      new Partner(key, 1, 0, row.waiting()).store(state);
      superseding.set(Timeline.plus(at, 1), key, versions);
    } else {
      long due = Timeline.plus(row.time(times.leftTime()), times.strict() ? 0 : 1);
      if (due <= right.time.closing()) {
        match(versions, due, row.waiting(), row.position());
      } else {
        waiting.set(
            due, Keys.join(Keys.join(new byte[0], sequence.next()), versions), row.waiting());
      }
    }
  }

  /** Joins a left row to the latest right row that is earlier than {@code before}. */
  private void match(byte[] versions, long before, byte[] row, int position) {
    List<StateStore.Entry> latest =
        state.read(Keys.join(versions, ~Timeline.minus(before, 1)), Keys.beyond(versions), 1);
    for (StateStore.Entry entry : latest) {
      Partner partner = Partner.of(entry);
      if (partner.matches() == 0) {
        partner.withMatches(1).store(state);
      }
      emitPair(left, row, partner.waiting(), position, false);
    }
    conclude(left, row, !latest.isEmpty(), position);
  }

  @Override
  void before(Side side, int position) {
    long watermark = side.time.at(position);
    if (side == right) {
      waiting.fire(
          watermark,
          (due, key, row) ->
              match(
                  Arrays.copyOfRange(key, Long.BYTES, key.length),
                  due,
                  row,
                  right.time.reaching(due)));
    }
    superseding.fire(
        Math.min(watermark, side.other().time.closing()),
        (due, key, versions) ->
            state.forEach(
                Keys.after(key),
                Keys.beyond(versions),
                older -> {
                  Partner partner = Partner.of(older);
                  state.delete(older.key());
                  conclude(
                      right, partner.waiting(), partner.matches() > 0, side.time.reaching(due));
                }));
  }
}
