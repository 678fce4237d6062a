package sluice.connectors.contract;

import java.util.List;
import java.util.Map;
import sluice.values.catalog.Relation;

/**
 * One kind of outside system. A line in {@code META-INF/services} registers it. Its methods contact
 * nothing.
 */
public interface Connector {
  /** Its value of the option {@code connector}, in lower case. */
  String name();

  /** Refuses options that are wrong, or that do not suit the stream. */
  Source source(Relation stream);

  /**
   * Refuses options that are wrong, or that do not suit the columns that are sent.
   *
   * @param identity a name that no other sink has
   */
  Sink sink(Relation relation, List<Integer> columns, Map<String, String> options, String identity);

  /** The options whose change would make a stored position meaningless. */
  List<String> fixedOptions();

  /** The options as they may be shown. */
  Map<String, String> mask(Map<String, String> options);

  /** Whether the server reads a stream and stores its rows. If not, only a query on Flink can. */
  default boolean isCopied(Relation stream) {
    return true;
  }

  /** What a source's position says of each partition, for the system tables. */
  default List<Partition> partitions(byte[] position) {
    return List.of();
  }
}
