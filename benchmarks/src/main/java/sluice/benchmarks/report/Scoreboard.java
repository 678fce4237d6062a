package sluice.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;

/** The latest figure of each name and engine, kept in a tab-separated file. */
public final class Scoreboard {
  private static final String HEADER = "name\tengine\tvalue\tunit\tanswer";

  private final Map<String, Map<Engine, Figure>> figures =
      new TreeMap<>(Comparator.comparing(Scoreboard::sortKey));

  /** A missing file holds no figures. */
  public static Scoreboard read(Path file) throws IOException {
    Scoreboard results = new Scoreboard();
    if (Files.exists(file)) {
      Files.readAllLines(file).stream()
          .skip(1)
          .map(line -> line.split("\t", -1))
          .forEach(
              fields ->
                  results.put(
                      new Figure(
                          fields[0],
                          Engine.valueOf(fields[1]),
                          Double.parseDouble(fields[2]),
                          fields[3],
                          fields[4])));
    }
    return results;
  }

  public void write(Path file) throws IOException {
    List<String> lines = new ArrayList<>(List.of(HEADER));
    for (Map<Engine, Figure> engines : figures.values()) {
      for (Figure figure : engines.values()) {
        lines.add(
            String.format(
                Locale.ROOT,
                "%s\t%s\t%.5g\t%s\t%s",
                figure.name(),
                figure.engine(),
                figure.value(),
                figure.unit(),
                figure.answer()));
      }
    }
    Files.write(file, lines);
  }

  /**
   * Takes the medians of some runs of a measure. It takes none if answers differ: between runs,
   * between engines, or from that on record for a peer that was not run.
   */
  public void update(List<Figure> runs) {
    Map<String, Map<Engine, List<Figure>>> byName =
        runs.stream()
            .collect(Collectors.groupingBy(Figure::name, Collectors.groupingBy(Figure::engine)));
    byName.forEach(this::requireAgreement);
    for (Map<Engine, List<Figure>> engines : byName.values()) {
      for (List<Figure> samples : engines.values()) {
        put(
            samples.stream()
                .sorted(Comparator.comparingDouble(Figure::value))
                .toList()
                .get(samples.size() / 2));
      }
    }
  }

  Set<String> names() {
    return figures.keySet();
  }

  Optional<Figure> find(String name, Engine engine) {
    return Optional.ofNullable(figures.getOrDefault(name, Map.of()).get(engine));
  }

  /** NaN stands for a figure that has not been measured, and so does anything computed from it. */
  double value(String name, Engine engine) {
    return find(name, engine).map(Figure::value).orElse(Double.NaN);
  }

  /** How many times faster Sluice is than a peer. */
  double speedup(String name, Engine peer) {
    return value(name, peer) / value(name, Engine.SLUICE);
  }

  private void requireAgreement(String name, Map<Engine, List<Figure>> fresh) {
    List<Figure> all = new ArrayList<>();
    for (Engine engine : Engine.values()) {
      all.addAll(fresh.getOrDefault(engine, find(name, engine).stream().toList()));
    }
    if (all.stream().map(Figure::answer).distinct().count() > 1) {
      throw new IllegalStateException(
          all.stream()
              .map(figure -> figure.engine().title() + " gives " + figure.answer())
              .collect(Collectors.joining("; ", "the results of " + name + " differ: ", "")));
    }
  }

  private void put(Figure figure) {
    figures
        .computeIfAbsent(figure.name(), name -> new EnumMap<>(Engine.class))
        .put(figure.engine(), figure);
  }

  /** Pads a last single digit, so that q2 comes before q10. */
  private static String sortKey(String name) {
    return name.replaceFirst("(?<!\\d)\\d$", "0$0");
  }
}
