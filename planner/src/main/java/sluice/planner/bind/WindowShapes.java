package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.DATATYPE_MISMATCH;
import static sluice.values.error.SqlState.INVALID_PARAMETER_VALUE;
import static sluice.values.error.SqlState.NULL_VALUE_NOT_ALLOWED;
import static sluice.values.error.SqlState.PROGRAM_LIMIT_EXCEEDED;

import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.values.compile.Programs;
import sluice.values.expression.Environment;
import sluice.values.format.TimeZones;
import sluice.values.plan.Expr;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Interval;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** Binds the lengths and the time zone of a window function. */
final class WindowShapes {
  private static final long MOST_WINDOWS_A_ROW = 10_000;
  private static final long LONGEST_MONTH = 31 * Interval.MICROS_PER_DAY;

  /** These keep every window's bounds within a long, whatever the row's time. */
  private static final long LONGEST = 365_250 * Interval.MICROS_PER_DAY;

  private static final long MOST_MONTHS = 12_000;

  private final Scope scope;
  private final WindowSpec.Shape shape;

  WindowShapes(Scope scope, WindowSpec.Shape shape) {
    this.scope = scope;
    this.shape = shape;
  }

  /** The lengths are the step if the shape has one, the size, and perhaps the offset. */
  WindowSpec bind(List<SqlNode> lengths, @Nullable SqlNode zone, SqlType time) {
    boolean session = shape == WindowSpec.Shape.SESSION;
    int last = session || shape == WindowSpec.Shape.TUMBLE ? 0 : 1;
    if (session) {
      length(lengths.get(0), scope, "a session window's gap");
    }
    Interval step = positive(lengths.get(0));
    Interval size = positive(lengths.get(last));
    Interval offset =
        lengths.size() > last + 1
            ? interval(lengths.get(last + 1), scope, "a window's offset")
            : new Interval(0, 0, 0);
    checkMonths(step, size, offset, lengths.get(0));
    if (shape == WindowSpec.Shape.CUMULATE && longest(size) % longest(step) != 0) {
      throw error(
              INVALID_PARAMETER_VALUE,
              lengths.get(1),
              "the size of CUMULATE must be a multiple of its step")
          .withHint("Write " + usage(shape) + ".");
    }
    if ((longest(size) - 1) / longest(step) >= MOST_WINDOWS_A_ROW) {
      throw error(
              PROGRAM_LIMIT_EXCEEDED,
              lengths.get(0),
              "%s would put a row in more than %d windows",
              shape,
              MOST_WINDOWS_A_ROW)
          .withHint("Use a longer step or a shorter size.");
    }
    boolean local =
        !session && time.kind() == Kind.TIMESTAMPTZ && longest(size) % Interval.MICROS_PER_DAY == 0;
    return new WindowSpec(
        shape,
        longest(size),
        longest(step),
        offset.fixedMicros(),
        zone != null ? zone(zone, time) : local ? scope.binding().formats.zone().getId() : null,
        size.months() == 0
            ? null
            : new WindowSpec.Months(size.months(), step.months(), offset.months()));
  }

  static String usage(WindowSpec.Shape shape) {
    String rest = " [, offset] [, time_zone => 'Europe/Paris'])";
    return switch (shape) {
      case TUMBLE -> "TUMBLE(stream, time, size" + rest;
      case HOP -> "HOP(stream, time, slide, size" + rest;
      case CUMULATE -> "CUMULATE(stream, time, step, size" + rest;
      case SESSION -> "SESSION(stream [PARTITION BY keys], time, gap)";
    };
  }

  /** Every edge of a window in months must fall on the same day of each month. */
  private void checkMonths(Interval step, Interval size, Interval offset, SqlNode at) {
    if (size.months() == 0 && (step.months() != 0 || offset.months() != 0)) {
      throw unsupported(
          position(at),
          "a step or offset in months with a size that is not",
          "Give all of them in months, or all in days.");
    }
    if (size.months() != 0 && step.months() == 0) {
      if (shape == WindowSpec.Shape.HOP) {
        throw unsupported(
            position(at),
            "a size in months with a slide that is not",
            "Give both in months, or both in days.");
      }
      if (Interval.MICROS_PER_DAY % longest(step) != 0) {
        throw error(INVALID_PARAMETER_VALUE, at, "the step of CUMULATE must divide every month")
            .withHint("Use whole months, one day, or a step that divides a day.");
      }
    }
  }

  private String zone(SqlNode node, SqlType time) {
    if (time.kind() != Kind.TIMESTAMPTZ) {
      throw error(DATATYPE_MISMATCH, node, "time_zone needs a column of type timestamptz")
          .withHint(
              "A timestamp is already the reading of a clock, and its windows lie on that clock. Leave time_zone out, or declare the column as timestamptz.");
    }
    Expr value =
        scope.conversions().argument(scope.expressions().operand(node), SqlType.TEXT, "time_zone");
    String name =
        (String)
            constant(
                value,
                node,
                scope,
                "a window's time zone",
                "Write it as in time_zone => 'Europe/Paris'.");
    // An offset counts eastward, as it does in a timestamp.
    ZoneId offset = TimeZones.isoOffset(name.replaceFirst("(?i)^(UTC|GMT)", ""));
    if (offset != null) {
      return offset.getId();
    }
    Errors.at(position(node), () -> TimeZones.parseInValue(name));
    return TimeZones.parse(name).getId();
  }

  private Interval positive(SqlNode node) {
    Interval length = interval(node, scope, "a window's length");
    if (length.months() != 0 && length.fixedMicros() != 0) {
      throw unsupported(
          position(node),
          "a window's length in both months and days or hours",
          "Give it in whole months, or in days.");
    }
    if (longest(length) <= 0) {
      throw error(INVALID_PARAMETER_VALUE, node, "a window's length must be greater than zero");
    }
    return length;
  }

  private static long longest(Interval length) {
    return length.months() * LONGEST_MONTH + length.fixedMicros();
  }

  /** The microseconds of a constant interval. */
  static long length(SqlNode node, Scope scope, String what) {
    Interval interval = interval(node, scope, what);
    if (interval.months() != 0) {
      throw unsupported(
          position(node), what + " in months or years", "Their lengths vary. Give it in days.");
    }
    return interval.fixedMicros();
  }

  private static Interval interval(SqlNode node, Scope scope, String what) {
    Operand operand = scope.expressions().operand(node);
    String hint = "Write it as in INTERVAL '5 seconds'.";
    if (!operand.isUnknown() && operand.type().kind() != Kind.INTERVAL) {
      throw error(
              DATATYPE_MISMATCH,
              node,
              "%s must be an interval, not type %s",
              what,
              operand.type().unlimited())
          .withHint(hint);
    }
    Interval interval =
        (Interval)
            constant(scope.conversions().to(operand, SqlType.INTERVAL), node, scope, what, hint);
    if (Math.abs((long) interval.months()) > MOST_MONTHS
        || Math.abs((double) interval.days() * Interval.MICROS_PER_DAY)
                + Math.abs((double) interval.micros())
            > LONGEST) {
      throw error(INVALID_PARAMETER_VALUE, node, "%s must not exceed 1000 years", what);
    }
    return interval;
  }

  private static Object constant(Expr value, SqlNode node, Scope scope, String what, String hint) {
    if (Forms.readsColumn(value) || !Forms.isRepeatable(value)) {
      throw unsupported(position(node), what + " that is not a constant", hint);
    }
    return Errors.at(
            position(node),
            () ->
                Optional.ofNullable(
                    Programs.evaluate(value, new Environment.Fixed(scope.binding().formats, 0))))
        .orElseThrow(() -> error(NULL_VALUE_NOT_ALLOWED, node, "%s must not be NULL", what));
  }
}
