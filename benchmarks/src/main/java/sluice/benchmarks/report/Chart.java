package sluice.benchmarks.report;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import sluice.benchmarks.run.Engine;

/** Sluice's speed over each peer's as SVG: bars that start at 1x, on a logarithmic axis. */
public final class Chart {
  private static final Map<Engine, String> COLORS =
      new EnumMap<>(
          Map.of(
              Engine.FLINK_HEAP,
              "#e69f00",
              Engine.FLINK_ROCKSDB,
              "#0072b2",
              Engine.POSTGRES,
              "#009e73"));
  private static final int WIDTH = 800;
  private static final int LEFT = 170;
  private static final int RIGHT = WIDTH - 50;
  private static final int TOP = 80;
  private static final int BAR = 11;
  private static final int GAP = 7;

  private record Bar(String name, Engine peer, double speedup) {}

  private final List<Bar> bars = new ArrayList<>();
  private final StringBuilder svg = new StringBuilder();

  /** The ends of the axis, as powers of two. */
  private final int lowest;

  private final int highest;

  private Chart(Scoreboard results) {
    for (String name : results.names()) {
      for (Engine peer : COLORS.keySet()) {
        double speedup = results.speedup(name, peer);
        if (Double.isFinite(speedup)) {
          bars.add(new Bar(name, peer, speedup));
        }
      }
    }
    lowest = bars.stream().mapToInt(bar -> Math.getExponent(bar.speedup())).reduce(0, Math::min);
    highest =
        bars.stream().mapToInt(bar -> Math.getExponent(bar.speedup())).reduce(0, Math::max) + 1;
  }

  public static String of(Scoreboard results) {
    return new Chart(results).draw();
  }

  private String draw() {
    Map<String, List<Bar>> groups =
        bars.stream()
            .collect(Collectors.groupingBy(Bar::name, LinkedHashMap::new, Collectors.toList()));
    int bottom = TOP + bars.size() * BAR + groups.size() * GAP;
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='11'>",
        WIDTH, bottom + GAP);
    add("<rect width='%d' height='%d' fill='white'/>", WIDTH, bottom + GAP);
    add("<text x='%d' y='22' font-size='15'>How many times faster Sluice is</text>", LEFT);
    int left = LEFT;
    for (Map.Entry<Engine, String> peer : COLORS.entrySet()) {
      add("<rect x='%d' y='35' width='10' height='10' fill='%s'/>", left, peer.getValue());
      add("<text x='%d' y='44'>than %s</text>", left + 14, peer.getKey().title());
      left += 170;
    }
    for (int power = lowest; power <= highest; power++) {
      double tick = Math.scalb(1.0, power);
      add(
          "<path d='M%.1f %dV%d' stroke='%s'/>",
          x(tick), TOP - GAP, bottom, power == 0 ? "black" : "#ddd");
      add(
          "<text x='%.1f' y='%d' text-anchor='middle'>%sx</text>",
          x(tick), TOP - 12, Markdown.number(tick));
    }
    int top = TOP;
    for (List<Bar> group : groups.values()) {
      drawGroup(group, top);
      top += group.size() * BAR + GAP;
    }
    return svg + "</svg>\n";
  }

  private void drawGroup(List<Bar> group, int top) {
    add(
        "<text x='%d' y='%d' text-anchor='end'>%s</text>",
        LEFT - 10, top + group.size() * BAR / 2 + 3, group.get(0).name());
    int y = top;
    for (Bar bar : group) {
      double start = x(Math.min(1, bar.speedup()));
      double end = x(Math.max(1, bar.speedup()));
      add(
          "<rect x='%.1f' y='%d' width='%.1f' height='%d' fill='%s'/>",
          start, y, end - start, BAR - 1, COLORS.getOrDefault(bar.peer(), "gray"));
      add(
          "<text x='%.1f' y='%d' font-size='9'>%sx</text>",
          end + 4, y + BAR - 3, Markdown.number(bar.speedup()));
      y += BAR;
    }
  }

  private double x(double speedup) {
    return LEFT + (RIGHT - LEFT) * (Math.log(speedup) / Math.log(2) - lowest) / (highest - lowest);
  }

  private void add(String element, Object... values) {
    svg.append(String.format(Locale.ROOT, element, values)).append('\n');
  }
}
