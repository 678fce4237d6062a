package sluice.engine.continuous.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.Aggregation;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.SortKey;
import sluice.values.plan.WindowSpec;
import sluice.values.stored.StoredForm;
import sluice.values.type.Field;

/**
 * What decides how an operator's state is written, and so whether another operator can read it.
 *
 * <p>The fingerprint names the operator's kind, the types of its keys and rows, its aggregates and
 * its windows, but no column and no filter. It is stored, so its wording never changes. A new
 * stored form that still reads the old one keeps the fingerprint; any other gets a new word in it.
 *
 * @param stores how many stores one lane of the operator opens; none if it has no state
 */
public record StateLayout(int stores, String fingerprint) {
  private static final StateLayout STATELESS = new StateLayout(0, "no state");

  public static StateLayout of(Node node) {
    if (node instanceof Node.GroupAggregate group) {
      return one(
          "aggregate"
              + grouping(group.keys(), group.calls())
              + flag(group.retractable(), "retracting")
              + closing(group.closing()));
    }
    if (node instanceof Node.WindowAggregate window) {
      return one(
          "window aggregate" + grouping(window.keys(), window.calls()) + windows(window.spec()));
    }
    if (node instanceof Node.SessionAggregate session) {
      return one(
          "session aggregate"
              + grouping(session.partition(), session.calls())
              + ", gap "
              + session.gap()
              + flag(session.early(), "early"));
    }
    if (node instanceof Node.Sessions sessions) {
      return one(
          "sessions"
              + by(sessions.partition())
              + rows(sessions.input())
              + ", gap "
              + sessions.gap()
              + flag(sessions.early(), "early"));
    }
    if (node instanceof Node.Join join) {
      return one(
          "%s join%s%s and%s%s"
              .formatted(
                  word(join.kind()),
                  by(join.left().keys()),
                  rows(join.left().input()),
                  rows(join.right().input()),
                  timing(join.timing())));
    }
    if (node instanceof Node.Process process) {
      return one(
          "function "
              + process.sort()
              + process.arguments().stream()
                  .map(
                      argument ->
                          by(argument.keys()) + (process.windows() ? rows(argument.input()) : ""))
                  .collect(Collectors.joining(" and")));
    }
    return ofOrdering(node);
  }

  private static StateLayout ofOrdering(Node node) {
    if (node instanceof Node.Deduplicate first) {
      return one("first " + first.limit() + by(first.keys()) + closing(first.closing()));
    }
    if (node instanceof Node.TopN top) {
      return one(
          "top "
              + (top.offset() + top.limit())
              + by(top.partition())
              + rows(top.input())
              + order(top.order())
              + flag(top.retractable(), "retracting")
              + closing(top.closing()));
    }
    if (node instanceof Node.TimeOrder sort) {
      return one("time order" + rows(sort.input()) + order(sort.ties()));
    }
    if (node instanceof Node.RowsOver over) {
      return frame("rows " + over.from() + " to " + over.to(), over.partition(), over.calls());
    }
    if (node instanceof Node.RangeOver over) {
      return frame("range " + over.span(), over.partition(), over.calls());
    }
    if (node instanceof Node.Lag lag) {
      return one("lag " + lag.distance() + by(lag.partition()) + " of " + lag.value().type());
    }
    return node instanceof Node.Settle settle ? one("settle" + rows(settle.input())) : STATELESS;
  }

  private static StateLayout one(String fingerprint) {
    return new StateLayout(1, fingerprint);
  }

  /** A frame has one store for its aggregates, and one for their inputs. */
  private static StateLayout frame(String bounds, List<Expr> partition, List<AggregateCall> calls) {
    return new StateLayout(
        2,
        "over "
            + bounds
            + grouping(partition, calls)
            + ", holding "
            + list(Exprs.types(new Aggregation(partition, calls).inputs())));
  }

  private static String grouping(List<Expr> keys, List<AggregateCall> calls) {
    return by(keys) + " of " + list(calls.stream().map(StateLayout::call).toList());
  }

  /** A value that is both an argument and a sort key is held once, so such a key is its number. */
  private static String call(AggregateCall call) {
    List<String> parts = new ArrayList<>();
    call.arguments().forEach(argument -> parts.add(argument.type().toString()));
    for (SortKey key : call.order()) {
      int argument = call.arguments().indexOf(key.value());
      parts.add("by " + (argument < 0 ? key.value().type() : argument + 1) + direction(key));
    }
    return call.function() + (call.distinct() ? " distinct" : "") + list(parts);
  }

  private static String timing(Node.Timing timing) {
    if (timing instanceof Node.Unbounded sides) {
      return flag(sides.leftRetracts(), "left retracting")
          + flag(sides.rightRetracts(), "right retracting");
    }
    if (timing instanceof Node.Within range) {
      return ", within " + range.lower() + " to " + range.upper() + ", grace " + range.grace();
    }
    return timing instanceof Node.AsOf ? ", as of" : ", lookup";
  }

  private static String windows(@Nullable WindowSpec spec) {
    return spec == null
        ? ""
        : ", "
            + word(spec.shape())
            + " "
            + spec.size()
            + " step "
            + spec.step()
            + " offset "
            + spec.offset()
            + (spec.months() == null
                ? ""
                : " months "
                    + list(
                        List.of(
                            spec.months().size(), spec.months().step(), spec.months().offset())))
            + (spec.zone() == null ? "" : " in " + spec.zone());
  }

  private static String closing(Node.@Nullable Closing closing) {
    return closing == null
        ? ""
        : ", in windows with lateness " + closing.lateness() + flag(closing.early(), "early");
  }

  private static String by(List<Expr> keys) {
    return " by " + list(Exprs.types(keys));
  }

  private static String rows(Node input) {
    return " rows " + list(Field.types(input.fields()));
  }

  private static String order(List<SortKey> keys) {
    return " order " + list(keys.stream().map(key -> key.value().type() + direction(key)).toList());
  }

  private static String direction(SortKey key) {
    return (key.descending() ? " desc" : "") + (key.nullsFirst() ? " nulls first" : "");
  }

  private static String flag(boolean set, String word) {
    return set ? ", " + word : "";
  }

  private static String word(Enum<?> constant) {
    return StoredForm.nameOf(constant).toLowerCase(Locale.ROOT);
  }

  private static String list(List<?> items) {
    return items.stream().map(Object::toString).collect(Collectors.joining(", ", "(", ")"));
  }
}
