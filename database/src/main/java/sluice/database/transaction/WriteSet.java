package sluice.database.transaction;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import sluice.storage.Append;
import sluice.storage.Reader;
import sluice.storage.TableCodec;
import sluice.values.catalog.Relation;
import sluice.values.column.BatchBuilder;
import sluice.values.expression.Environment;

/**
 * All that a transaction has written.
 *
 * @param definitions the earliest definition under which each relation was written
 * @param block whether the transaction began with {@code BEGIN}
 */
record WriteSet(
    List<Append> appends,
    Map<Long, PendingRows> tables,
    Map<Long, Relation> definitions,
    boolean block) {
  /** The streams that get rows. */
  Set<Long> streams() {
    Set<Long> streams = new HashSet<>();
    for (Append append : appends) {
      if (append.segment().rows() > 0) {
        streams.add(append.log());
      }
    }
    return streams;
  }

  /** Fails unless the rows for a relation can take some added columns. */
  void check(long relation, AddedColumns added, Reader reader, Environment environment) {
    List<Integer> columns = IntStream.range(0, added.relation().columns().size()).boxed().toList();
    for (Append append : appends) {
      if (append.log() == relation && append.segment().rows() > 0) {
        added.check(
            reader.payload(relation, append.segment()).columns(added.relation(), columns, 0),
            environment);
      }
    }
    PendingRows rows = tables.get(relation);
    if (rows != null) {
      TableCodec codec = new TableCodec(added.relation());
      BatchBuilder batch = codec.newBuilder();
      rows.forEach(
          (key, row, base) -> {
            if (row != null) {
              codec.decode(row, batch);
            }
            if (batch.isFull()) {
              added.check(batch.build(), environment);
            }
          });
      added.check(batch.build(), environment);
    }
  }
}
