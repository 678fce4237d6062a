package sluice.planner.continuous;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.Aggregation;
import sluice.engine.condition.Effects;
import sluice.engine.continuous.plan.Node;
import sluice.values.Lists;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Field;

/**
 * Makes NULL the columns that a join or a session would keep in state although nothing reads them.
 * An {@code error} or {@code unmatched} table shows whole rows, so that is only done below an
 * aggregate, and where nothing on the way to it can fail.
 */
final class UnreadColumns {
  private UnreadColumns() {}

  static Node blank(Node root) {
    return rewrite(root, null);
  }

  /** {@code read} is null where whole rows may be seen. */
  private static Node rewrite(Node node, @Nullable BitSet read) {
    if (node instanceof Node.Calc calc) {
      List<Expr> wanted =
          read == null
              ? calc.values()
              : IntStream.range(0, calc.values().size())
                  .filter(c -> read.get(c) || !(calc.values().get(c) instanceof Expr.ColumnRef))
                  .mapToObj(calc.values()::get)
                  .toList();
      return new Node.Calc(
          rewrite(
              calc.input(),
              read == null ? null : used(Lists.concat(wanted, List.of(calc.condition())))),
          calc.condition(),
          calc.values(),
          calc.fields());
    }
    if (node instanceof Node.GroupAggregate group) {
      BitSet used =
          used(
              group.input(),
              group.keys(),
              group.calls(),
              group.closing() == null ? -1 : group.closing().end());
      return new Node.GroupAggregate(
          rewrite(group.input(), used),
          group.keys(),
          group.calls(),
          group.retractable(),
          group.closing(),
          group.fields());
    }
    if (node instanceof Node.WindowAggregate window) {
      BitSet used = used(window.input(), window.keys(), window.calls(), window.time());
      return new Node.WindowAggregate(
          rewrite(window.input(), used),
          window.time(),
          window.spec(),
          window.keys(),
          window.calls(),
          window.fields());
    }
    if (node instanceof Node.WindowStarts starts) {
      return new Node.WindowStarts(rewrite(starts.input(), read), starts.spec());
    }
    if (node instanceof Node.TopN top) {
      return new Node.TopN(
          rewrite(top.input(), null),
          top.partition(),
          top.order(),
          top.offset(),
          top.limit(),
          top.retractable(),
          top.ranked(),
          top.closing(),
          top.duplicate(),
          top.fields());
    }
    if (node instanceof Node.Sessions sessions) {
      return new Node.Sessions(
          keep(sessions.input(), read, sessions.partition(), sessions.time()),
          sessions.time(),
          sessions.gap(),
          sessions.partition(),
          sessions.early(),
          sessions.fields());
    }
    return node instanceof Node.Join join ? join(join, read) : node;
  }

  private static Node join(Node.Join join, @Nullable BitSet read) {
    BitSet pair = read == null ? null : used(List.of(join.condition()));
    if (pair != null) {
      pair.or(requireNonNull(read));
    }
    int width = join.left().input().fields().size();
    int leftTime = -1;
    int rightTime = -1;
    if (join.timing() instanceof Node.Within within) {
      leftTime = within.leftTime();
      rightTime = within.rightTime();
    } else if (join.timing() instanceof Node.AsOf asOf) {
      leftTime = asOf.leftTime();
      rightTime = asOf.rightTime();
    }
    return new Node.Join(
        side(join.left(), pair == null ? null : pair.get(0, width), leftTime),
        side(
            join.right(),
            pair == null ? null : pair.get(width, Math.max(width, pair.length())),
            rightTime),
        join.kind(),
        join.condition(),
        join.timing(),
        join.fields());
  }

  private static Node.JoinSide side(Node.JoinSide side, @Nullable BitSet read, int time) {
    return new Node.JoinSide(
        keep(side.input(), side.unmatched() == null ? read : null, side.keys(), time),
        side.keys(),
        side.unmatched());
  }

  /**
   * The input of an operator that stores rows, with only what is read above it, its keys and its
   * time.
   */
  private static Node keep(Node input, @Nullable BitSet read, List<Expr> keys, int time) {
    BitSet kept = used(input, keys, List.of(), time);
    if (read == null || kept == null) {
      return rewrite(input, null);
    }
    kept.or(read);
    List<Field> fields = input.fields();
    List<Expr> values =
        IntStream.range(0, fields.size())
            .mapToObj(
                c ->
                    kept.get(c)
                        ? Exprs.column(fields, c)
                        : new Expr.Constant(fields.get(c).type(), null))
            .toList();
    Node below = rewrite(input, kept);
    return values.equals(Exprs.columns(fields))
        ? below
        : new Node.Calc(below, Expr.TRUE, values, fields);
  }

  private static @Nullable BitSet used(
      Node input, List<Expr> keys, List<AggregateCall> calls, int time) {
    return used(
        Lists.concat(
            new Aggregation(keys, calls).inputs(),
            time < 0 ? List.of() : List.of(Exprs.column(input.fields(), time))));
  }

  private static @Nullable BitSet used(List<Expr> expressions) {
    return expressions.stream().anyMatch(Effects::canFail) ? null : Exprs.usedColumns(expressions);
  }
}
