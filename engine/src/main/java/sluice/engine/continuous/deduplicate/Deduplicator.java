package sluice.engine.continuous.deduplicate;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.SideOutput;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.continuous.window.WindowedKeys;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.LongColumn;
import sluice.values.column.Selection;
import sluice.values.column.Values;
import sluice.values.type.SqlType;

/** Lets the first rows of each key through at once, and drops the rest as duplicates. */
public final class Deduplicator extends Stage {
  private static final byte[] ONE = new ByteWriter().writeVarLong(1).toArray();

  private final long limit;
  private final Partitioner partitioner;
  private final CachedState seen;
  private final WindowedKeys keys;
  private final Operator duplicates;

  public Deduplicator(OperatorContext context, Node.Deduplicate node, Operator next) {
    super(next);
    limit = node.limit();
    partitioner = new Partitioner(context, node.keys(), List.of());
    seen = context.states().newState(true);
    keys = new WindowedKeys(context, seen, node.closing());
    duplicates = SideOutput.orFiltered(context, node.duplicate());
  }

  @Override
  public void begin(Timeline batchTime) {
    super.begin(batchTime);
    duplicates.begin(batchTime);
  }

  @Override
  public void accept(Chunk chunk) {
    partitioner.run(chunk, this::take);
  }

  private void take(Partitioner.Keyed keyed) {
    Chunk chunk = keyed.chunk();
    BitSet failing =
        next.rehearse(chunk.rows().with(Values.repeat(SqlType.BIGINT, 1L, chunk.size())));
    List<byte[]> partitions =
        IntStream.range(0, chunk.size()).mapToObj(row -> keys.partition(keyed, row)).toList();
    seen.expect(partitions);
    LongColumn.Builder numbers = new LongColumn.Builder(chunk.size());
    Selection first =
        Selection.all(chunk.size())
            .filter(
                row -> {
                  byte[] key = partitions.get(row);
                  byte[] stored = seen.get(key);
                  long number = stored == null ? 1 : new ByteReader(stored).readVarLong() + 1;
                  if (number > limit) {
                    return false;
                  }
                  // A row that is going to fail does not take its key's place.
                  if (!failing.get(row)) {
                    seen.put(
                        key, number == 1 ? ONE : new ByteWriter().writeVarLong(number).toArray());
                  }
                  numbers.append(number);
                  return true;
                });
    duplicates.accept(chunk.select(Selection.all(chunk.size()).minus(first)));
    next.accept(chunk.select(first, chunk.rows().select(first).with(numbers.build())));
  }

  @Override
  protected void drain() {
    keys.advance(time.closing(), end -> {});
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return partitioner.rehearse(rows);
  }
}
