package sluice.database.catalog;

import java.util.List;
import java.util.Map;
import sluice.values.stored.Stored;

/**
 * A sink as the catalog stores it.
 *
 * @param columns the columns of the relation that it sends, which are those that {@code *} stood
 *     for when it was created
 * @param identity the name by which the brokers know it, which no other sink has
 * @param backfill the log that holds the rows which its table had when it was created, or 0
 * @param created when, in microseconds since 1970
 */
@Stored("sink")
public record SinkDefinition(
    long id,
    String name,
    long relation,
    List<Integer> columns,
    Map<String, String> options,
    String identity,
    @Stored.As("seed") long backfill,
    long created) {
  public SinkDefinition withOptions(Map<String, String> changed) {
    return new SinkDefinition(id, name, relation, columns, changed, identity, backfill, created);
  }

  /** The sink as messages give it. */
  public String describe() {
    return "sink \"" + name + "\"";
  }
}
