package sluice.planner.continuous;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.values.catalog.Relation;
import sluice.values.plan.Plan;

/** How event time passes from a query's rows into a stream, and from there to its readers. */
final class StoredTime {
  private StoredTime() {}

  /** What each column of an input is. */
  static List<Part.Role> roles(Draft.Input input) {
    Relation.Watermark watermark =
        input.time < 0 || input.relation == null ? null : input.relation.watermark();
    boolean ofEnds = watermark != null && watermark.origin() == Relation.Origin.WINDOW_END;
    Relation.WindowColumns windows = watermark == null ? null : watermark.windows();
    // A window has fired when the watermark is at its end, or beyond its last moment.
    EventTime ends =
        ofEnds ? input : rule -> input.use(rule == null ? null : Dataflow.Lateness.BEHIND);
    List<Part.Role> roles = new ArrayList<>();
    for (int column = 0; column < input.rows.width(); column++) {
      int stored = input.rows instanceof Plan.Scan scan ? scan.columns().get(column) : -1;
      if (windows != null && stored >= 0 && stored == windows.start()) {
        roles.add(new Part.Role(null, Part.Bound.START, windows.spec(), input, column, ends));
      } else if (windows != null && stored >= 0 && stored == windows.last()) {
        roles.add(new Part.Role(ends.ofOpenWindows(), Part.Bound.LAST, null, input, column, null));
      } else {
        boolean timed = column == input.time;
        roles.add(
            new Part.Role(
                timed ? input : null,
                timed && ofEnds ? Part.Bound.END : Part.Bound.NONE,
                null,
                input,
                column,
                null));
      }
    }
    return roles;
  }

  /** A result that has no event time, with the first column that can become one as such. */
  static Part forNewStream(Part result) {
    if (result.roles().stream().anyMatch(role -> role.time() != null)) {
      return result;
    }
    return timedBy(
        result,
        IntStream.range(0, result.width())
            .filter(c -> result.roles().get(c).pending() != null)
            .findFirst()
            .orElse(-1));
  }

  /** A result for the given columns of a stream that inherits its watermark already. */
  static Part forStream(Part result, Relation stream, List<Integer> columns, Draft draft) {
    Relation.Watermark watermark = requireNonNull(stream.watermark());
    Relation.WindowColumns windows = watermark.windows();
    if (windows != null && windows.start() >= 0) {
      int start = columns.indexOf(windows.start());
      if (start < 0 || !Objects.equals(result.roles().get(start).windows(), windows.spec())) {
        draft.warn(
            "%s was made for other windows, so its watermark does not hold for this query's %s. Roll these rows up by window_time"
                .formatted(stream.describe(), stream.columns().get(windows.start()).name()));
      }
    }
    return watermark.origin() == Relation.Origin.INHERITED && windows == null
        ? timedBy(result, columns.indexOf(watermark.column()))
        : result;
  }

  /** A result with a column as event time, if it can become one. */
  private static Part timedBy(Part result, int column) {
    Part.Role role = column < 0 ? Part.Role.PLAIN : result.roles().get(column);
    if (role.bound() == Part.Bound.NONE && role.pending() != null) {
      return result.withRole(
          column, new Part.Role(role.pending(), Part.Bound.NONE, null, null, -1, role.pending()));
    }
    return result.timedByStart(column);
  }

  /** The watermark of a new stream whose columns have these roles, if it gets one. */
  static Relation.@Nullable Watermark watermark(List<Part.Role> roles) {
    // Of a row's own time and its window's end, its own time says more.
    int time =
        IntStream.range(0, roles.size())
            .filter(c -> roles.get(c).time() != null)
            .boxed()
            .min(Comparator.comparing(c -> roles.get(c).bound()))
            .orElse(-1);
    if (time < 0) {
      return null;
    }
    Part.Bound bound = roles.get(time).bound();
    int start = find(roles, Part.Bound.START);
    int last = find(roles, Part.Bound.LAST);
    return new Relation.Watermark(
        time,
        0,
        bound == Part.Bound.END ? Relation.Origin.WINDOW_END : Relation.Origin.INHERITED,
        bound == Part.Bound.NONE || start < 0 && last < 0
            ? null
            : new Relation.WindowColumns(
                start < 0 ? null : roles.get(start).windows(), start, last));
  }

  /** Whether a time may be missing, as it may in what a Java function emits. */
  static boolean mayBeNull(Part.Role time) {
    Relation source = time.input() == null ? null : time.input().relation;
    Relation.Watermark watermark = source == null ? null : source.watermark();
    return time.pending() != null
        || source != null
            && watermark != null
            && !source.columns().get(watermark.column()).notNull();
  }

  private static int find(List<Part.Role> roles, Part.Bound bound) {
    return IntStream.range(0, roles.size())
        .filter(
            c ->
                roles.get(c).bound() == bound
                    && (roles.get(c).time() != null || roles.get(c).pending() != null))
        .findFirst()
        .orElse(-1);
  }
}
