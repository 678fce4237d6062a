package sluice.connectors.contract;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import sluice.connectors.OptionChecks;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.SqlException;

/** The connectors on the class path, by the options that name them. */
public final class ConnectorRegistry {
  private static final List<Connector> ALL =
      ServiceLoader.load(Connector.class, Connector.class.getClassLoader()).stream()
          .map(ServiceLoader.Provider::get)
          .sorted(Comparator.comparing(Connector::name))
          .toList();

  private ConnectorRegistry() {}

  public static Connector of(Map<String, String> options) {
    String name = OptionChecks.required(options, StreamOptions.CONNECTOR, "kafka");
    return ALL.stream()
        .filter(connector -> connector.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                SqlException.unsupported(
                    "connector \"" + name + "\"",
                    ALL.stream()
                        .map(connector -> "'" + connector.name() + "'")
                        .collect(Collectors.joining(" or ", "Use ", "."))));
  }

  /** Any options as they may be shown, in order of name. */
  public static SortedMap<String, String> mask(Map<String, String> options) {
    return new TreeMap<>(
        options.containsKey(StreamOptions.CONNECTOR) ? of(options).mask(options) : options);
  }

  /** Whether a relation is a stream whose rows the server leaves where they are. */
  public static boolean isUncopied(Relation relation) {
    return relation.hasConnector() && !of(relation.options()).isCopied(relation);
  }

  /** Refuses a change to an option that is fixed at creation. */
  public static void checkChange(Map<String, String> before, Map<String, String> after) {
    List<String> fixed =
        before.containsKey(StreamOptions.CONNECTOR) ? of(before).fixedOptions() : List.of();
    for (String name : Lists.concat(List.of(StreamOptions.CONNECTOR), fixed)) {
      if (!Objects.equals(before.get(name), after.get(name))) {
        throw SqlException.unsupported(
            "changing option \"" + name + "\"", "Create another stream or sink.");
      }
    }
  }
}
