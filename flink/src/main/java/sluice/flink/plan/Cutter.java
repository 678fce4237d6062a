package sluice.flink.plan;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;

/**
 * Cuts a plan into fragments. It follows the keys of each operator with state down towards the
 * inputs, and drops a key that an operator on the way does not share: any part of a key divides the
 * rows rightly. Where none would be left, it cuts.
 *
 * <p>A job's state is laid out by these cuts, so a plan must always be cut in the same places.
 */
public final class Cutter {
  private final AtomicInteger numbers;
  private final List<End> ends = new ArrayList<>();

  /** The keys of one operator, as they read at some place beneath it. */
  private record Trail(List<Expr> keys, BitSet dropped, NodeKeys.Order order) {
    IntStream kept() {
      return IntStream.range(0, keys.size()).filter(key -> !dropped.get(key));
    }
  }

  private record End(Node node, @Nullable Fragment from, @Nullable Trail trail) {}

  private Cutter(AtomicInteger numbers) {
    this.numbers = numbers;
  }

  /**
   * Returns the root's fragment.
   *
   * @param idles whether a partition may be idle. Only after a shuffle is it known how far time has
   *     gone on without it.
   */
  public static Fragment cut(Node root, boolean idles) {
    return new Cutter(new AtomicInteger()).fragment(root, !idles);
  }

  private Fragment fragment(Node top, boolean mayStay) {
    int number = numbers.getAndIncrement();
    descend(top);
    List<Trail> trails = ends.stream().flatMap(end -> Stream.ofNullable(end.trail)).toList();
    Fragment.Spread spread;
    if (trails.stream().anyMatch(trail -> trail.kept().findAny().isEmpty())) {
      spread = Fragment.Spread.SINGLE;
    } else {
      boolean stays = mayStay && trails.isEmpty() && ends.size() == 1;
      spread = stays ? Fragment.Spread.UNSHUFFLED : Fragment.Spread.BY_KEY;
    }
    return new Fragment(number, top, ends.stream().map(Cutter::edge).toList(), spread);
  }

  private static Fragment.Edge edge(End end) {
    Trail trail = end.trail;
    return new Fragment.Edge(
        end.node,
        end.from,
        trail == null ? List.of() : trail.kept().mapToObj(trail.keys::get).toList());
  }

  /** Goes down from the top, where no operator has yet asked for a key. */
  private void descend(Node node) {
    List<List<Expr>> keys = NodeKeys.of(node);
    BitSet dropped = new BitSet();
    if (node instanceof Node.Source) {
      ends.add(new End(node, null, null));
    }
    for (int input = 0; input < node.inputs().size(); input++) {
      if (keys == null) {
        descend(node.inputs().get(input));
      } else {
        follow(
            node.inputs().get(input),
            new Trail(keys.get(input), dropped, NodeKeys.order(node, input, NodeKeys.Order.ANY)));
      }
    }
  }

  private void follow(Node node, Trail trail) {
    if (node instanceof Node.Source) {
      end(node, null, trail);
      return;
    }
    Map<Integer, List<Expr>> shared = new HashMap<>();
    for (int key : trail.kept().toArray()) {
      List<Expr> beneath = NodeKeys.beneath(node, trail.keys.get(key));
      if (beneath != null) {
        shared.put(key, beneath);
      }
    }
    if (shared.isEmpty() && mayCut(node, trail)) {
      end(node, new Cutter(numbers).fragment(node, false), trail);
      return;
    }
    IntStream.range(0, trail.keys.size())
        .filter(key -> !shared.containsKey(key))
        .forEach(trail.dropped::set);
    for (int input = 0; input < node.inputs().size(); input++) {
      List<Expr> keys = new ArrayList<>(trail.keys);
      for (Map.Entry<Integer, List<Expr>> key : shared.entrySet()) {
        keys.set(key.getKey(), key.getValue().get(input));
      }
      follow(
          node.inputs().get(input),
          new Trail(keys, trail.dropped, NodeKeys.order(node, input, trail.order)));
    }
  }

  /** A cut gains nothing above an operator that is cheap and has no key of its own. */
  private static boolean mayCut(Node node, Trail trail) {
    boolean light =
        node instanceof Node.Calc
            || node instanceof Node.Windows
            || node instanceof Node.WindowStarts
            || node instanceof Node.Union
            || node instanceof Node.TimeOrder;
    return !light && trail.order.survivesShuffleOf(node);
  }

  /** A key is computed once to send a row and once more to use it, and must be the same twice. */
  private void end(Node node, @Nullable Fragment from, Trail trail) {
    for (int key : trail.kept().toArray()) {
      if (Exprs.contains(trail.keys.get(key), Cutter::varies)) {
        trail.dropped.set(key);
      }
    }
    ends.add(new End(node, from, trail));
  }

  private static boolean varies(Expr part) {
    return part instanceof Expr.JavaCall java && !java.deterministic()
        || part instanceof Expr.Call call
            && Functions.volatility(call).compareTo(Volatility.STABLE) > 0;
  }
}
