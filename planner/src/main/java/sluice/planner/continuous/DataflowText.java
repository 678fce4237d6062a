package sluice.planner.continuous;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.values.expression.ExprText;
import sluice.values.format.TextFormat;
import sluice.values.plan.Expr;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.SqlType;

/**
 * {@code EXPLAIN} of a continuous query: its operators from the target down, each with its state
 * and the side outputs that leave it.
 */
public final class DataflowText {
  private static final String DEAD_LETTERS = DeadLetters.STREAM.name().toString();

  private final Dataflow plan;
  private final List<String> lines = new ArrayList<>();
  private int depth;
  private int nodes;

  private DataflowText(Dataflow plan) {
    this.plan = plan;
  }

  public static List<String> lines(Dataflow plan) {
    DataflowText text = new DataflowText(plan);
    text.lines.add(
        (plan.target().updates() ? "Upsert into " : "Append to ")
            + plan.target().name()
            + (plan.target().timed() ? ", with the watermark" : ""));
    if (!ZoneId.of(plan.zone()).normalized().equals(ZoneOffset.UTC)) {
      text.detail("Time zone: " + plan.zone());
    }
    plan.results().forEach(route -> text.route(route, plan.root().fields()));
    plan.errors()
        .forEach(
            clause ->
                text.side(
                    clause.side(),
                    clause.input() == Dataflow.Catch.ANY
                        ? "rows that fail anywhere"
                        : "rows of " + plan.inputName(clause.input()) + " that fail"));
    if (!plan.once()
        && plan.errors().stream().noneMatch(clause -> clause.input() == Dataflow.Catch.ANY)) {
      text.detail(
          "Side output error into "
              + DEAD_LETTERS
              + ": rows that fail"
              + (plan.errors().isEmpty() ? " anywhere" : " elsewhere"));
    }
    text.node(plan.root());
    return text.lines;
  }

  private void node(Node node) {
    depth++;
    List<Field> in = node.inputs().stream().flatMap(input -> input.fields().stream()).toList();
    if (node instanceof Node.Source source) {
      source(plan.inputs().get(source.input()));
    } else if (node instanceof Node.Join join) {
      join(join, in);
    } else if (node instanceof Node.Process process) {
      process(process);
    } else if (node instanceof Node.Calc calc) {
      head(
          calc.condition().equals(Expr.TRUE)
              ? "Project " + list(calc.values(), in)
              : "Filter " + list(List.of(calc.condition()), in),
          null);
    } else if (node instanceof Node.Union || node instanceof Node.Expand) {
      head(
          node instanceof Node.Expand expand
              ? "Expand " + list(expand.functions().functions(), in)
              : "Union all",
          null);
    } else {
      stateful(node, in);
      node.sides().forEach(side -> side(side, "rows after the first"));
    }
    if (plan.split().operators().contains(nodes++)) {
      detail("Split by key into " + plan.split().lanes() + " lanes");
    }
    node.inputs().forEach(this::node);
    depth--;
  }

  private void stateful(Node node, List<Field> in) {
    if (node instanceof Node.Windows windows) {
      head("Assign " + windows(windows.spec()) + " on " + in.get(windows.time()).name(), null);
    } else if (node instanceof Node.WindowStarts starts) {
      head("Hold the watermark back to the start of the open " + windows(starts.spec()), null);
    } else if (node instanceof Node.Sessions sessions) {
      head(
          "Assign SESSION windows with a gap of "
              + span(sessions.gap())
              + by(sessions.partition(), in),
          "the rows of each open session, until the watermark passes its end");
    } else if (node instanceof Node.SessionAggregate sessions) {
      head(
          "Aggregate SESSION windows with a gap of "
              + span(sessions.gap())
              + by(sessions.partition(), in),
          "one entry for each open session, until the watermark passes its end");
    } else if (node instanceof Node.WindowAggregate aggregate) {
      head(
          "Aggregate "
              + (aggregate.spec() == null
                  ? "windows"
                  : windows(aggregate.spec()) + " on " + in.get(aggregate.time()).name())
              + by(aggregate.keys(), in),
          "one entry for each group and open "
              + (aggregate.spec() == null || aggregate.spec().size() == aggregate.spec().step()
                  ? "window"
                  : "slice")
              + ", until it fires");
    } else if (node instanceof Node.GroupAggregate aggregate) {
      head(
          "Aggregate with updates" + by(aggregate.keys(), in),
          "one entry for each group" + until(aggregate.closing()));
    } else if (node instanceof Node.TimeOrder order) {
      head(
          "Sort by event time " + in.get(order.time()).name(),
          "each row, until the watermark passes it");
    } else if (node instanceof Node.Deduplicate first) {
      head(
          "Keep the first " + first.limit() + by(first.keys(), in),
          "one entry for each key" + until(first.closing()));
    } else if (node instanceof Node.TopN top) {
      head(
          "Top " + top.limit() + by(top.partition(), in),
          (top.retractable() ? "every row" : "the best rows of each partition")
              + until(top.closing()));
    } else if (node instanceof Node.RowsOver over) {
      head(
          "Over ROWS" + by(over.partition(), in),
          over.from() < 0
              ? "one entry for each partition"
              : "the last " + (over.from() + 1) + " rows of each partition");
    } else if (node instanceof Node.RangeOver over) {
      head(
          "Over RANGE" + by(over.partition(), in),
          over.span() < 0
              ? "one entry for each partition"
              : "the rows of the last " + span(over.span()));
    } else if (node instanceof Node.Lag lag) {
      head("Lag " + lag.distance() + by(lag.partition(), in), "the last values of each partition");
    } else {
      head("Keep the final versions", "every row, until the statement ends");
    }
  }

  private void process(Node.Process process) {
    Node.Argument first = process.arguments().get(0);
    head(
        "Call " + process.function().name() + by(first.keys(), first.input().fields()),
        process.windows()
            ? "the rows of each open window, and what the function keeps"
            : first.keys().isEmpty()
                ? null
                : "what the function keeps for each key, and its timers");
    process.sides().forEach(side -> side(side, "what the function emits to it"));
    detail("Side output of any other tag into " + DEAD_LETTERS);
  }

  private void source(Dataflow.Input input) {
    head("Read " + input.name(), null);
    Dataflow.Lateness rule = input.lateness();
    input.routes().forEach(route -> route(route, input.rows().fields()));
    if (rule != null) {
      String time = input.rows().fields().get(input.time()).name();
      detail(
          "Late when: "
              + (rule.equals(Dataflow.Lateness.BEHIND)
                  ? time + " < watermark"
                  : (rule.windows() == null ? time : "window_end")
                      + (rule.grace() == 0 ? "" : " + " + span(rule.grace()))
                      + " <= watermark"));
    }
    if (!input.where().equals(Expr.TRUE)) {
      detail("Where: " + list(List.of(input.where()), input.rows().fields()));
    }
  }

  private void join(Node.Join join, List<Field> in) {
    String kind =
        " join (" + join.kind().name().toLowerCase(Locale.ROOT) + ")" + by(join.left().keys(), in);
    if (join.timing() instanceof Node.Within within) {
      boolean window = within.lower() == 0 && within.upper() == 0 && within.grace() != 1;
      head(
          (window ? "Window" : "Interval") + kind,
          "each row, until the other side's watermark passes its " + (window ? "window" : "range"));
      if (!window) {
        detail(
            "Right time minus left time: from "
                + span(within.lower())
                + " to "
                + span(within.upper()));
      }
    } else if (join.timing() instanceof Node.AsOf) {
      head(
          "As-of" + kind,
          "each left row until the right watermark passes it, and the latest right rows of each key");
    } else {
      head(
          (join.timing() instanceof Node.Lookup ? "Lookup" : "Plain") + kind,
          join.timing() instanceof Node.Lookup
              ? "the rows of the right side"
              : "every row of both sides, without bound");
    }
    if (!join.condition().equals(Expr.TRUE)) {
      detail("Condition: " + list(List.of(join.condition()), in));
    }
    side(join.left().unmatched(), "left rows without a partner");
    side(join.right().unmatched(), "right rows without a partner");
  }

  private void route(Dataflow.Route route, List<Field> fields) {
    String rows =
        switch (route.takes()) {
          case LATE -> "late rows";
          case TURNED_DOWN -> "rows that the WHERE turns down";
          case MATCHING ->
              route.when().equals(Expr.TRUE)
                  ? "every row"
                  : "rows where " + list(List.of(route.when()), fields);
        };
    if (route.side() == null) {
      detail("Side output late into " + DEAD_LETTERS + ": " + rows);
    }
    side(route.side(), route.copies() ? "a copy of " + rows : rows);
  }

  private void side(Dataflow.@Nullable Side side, String rows) {
    if (side != null) {
      detail("Side output " + side.tag() + " into " + side.sink().name() + ": " + rows);
    }
  }

  private void head(String title, @Nullable String state) {
    lines.add("    ".repeat(depth - 1) + "->  " + title);
    if (state != null) {
      detail("State: " + state);
    }
  }

  private void detail(String text) {
    lines.add("    ".repeat(depth) + "  " + text);
  }

  private static String until(Node.@Nullable Closing closing) {
    return closing == null ? ", without bound" : ", until its window closes";
  }

  private static String windows(WindowSpec spec) {
    WindowSpec.Months months =
        Objects.requireNonNullElse(spec.months(), new WindowSpec.Months(0, 0, 0));
    return spec.shape()
        + " windows of "
        + length(months.size(), spec.size())
        + (spec.size() == spec.step() ? "" : " every " + length(months.step(), spec.step()))
        + spec.inZone();
  }

  private static String length(int months, long micros) {
    return months == 0
        ? span(micros)
        : TextFormat.format(SqlType.INTERVAL, new Interval(months, 0, 0), Formats.CANONICAL);
  }

  private static String by(List<Expr> keys, List<Field> fields) {
    return keys.isEmpty() ? "" : " by " + list(keys, fields);
  }

  private static String list(List<Expr> values, List<Field> fields) {
    return values.stream()
        .map(value -> ExprText.of(value, Field.names(fields)))
        .collect(Collectors.joining(", "));
  }

  /** A span in microseconds, as an interval is written. */
  public static String span(long micros) {
    return TextFormat.format(
        SqlType.INTERVAL,
        new Interval(0, (int) (micros / Interval.MICROS_PER_DAY), micros % Interval.MICROS_PER_DAY),
        Formats.CANONICAL);
  }
}
