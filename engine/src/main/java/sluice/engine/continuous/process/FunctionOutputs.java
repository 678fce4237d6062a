package sluice.engine.continuous.process;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.api.OutputTag;
import sluice.api.TypeInformation;
import sluice.api.runtime.FunctionType;
import sluice.api.runtime.Outputs;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.plugin.Layouts;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.memory.Budget;
import sluice.values.type.Field;

/**
 * A process function's main output and tags. A tag that no clause binds goes to the dead letters.
 */
final class FunctionOutputs implements Outputs {
  private static final long MOST_BYTES_A_CALL = Math.min(256 << 20, Budget.HEAP / 8);

  private final BiFunction<String, Dataflow.@Nullable Side, Consumer<Chunk>> destinations;
  private final FunctionType function;
  private final List<List<Field>> inputs;
  private final Map<String, TypeInformation<?>> declared;
  private final Map<String, Dataflow.Side> clauses = new HashMap<>();
  private final OutputRows main;
  private final Map<String, OutputRows> tags = new HashMap<>();

  /** The output of each row that is held, in the order in which they were emitted. */
  private final List<OutputRows> order = new ArrayList<>();

  /** Whether outputs share a relation, so that the order among them shows. */
  private boolean interleaved;

  private int position;
  private int keptRows;
  private long keptBytes;
  private long bytes;

  FunctionOutputs(OperatorContext context, Node.Process node, FunctionType type, Operator next) {
    destinations = context.outputs()::tag;
    function = type;
    inputs =
        node.arguments().stream()
            .map(
                argument ->
                    argument.columns().stream().map(argument.input().fields()::get).toList())
            .toList();
    declared = type.tags();
    main = new OutputRows(type.output(), node.fields(), next::accept);
    interleaved = context.plan().writes().size() < context.plan().sinks().size();
    node.sides().forEach(side -> clauses.put(side.tag(), side));
    clauses.keySet().stream()
        .filter(declared::containsKey)
        .forEach(tag -> tags.put(tag, open(tag, requireNonNull(declared.get(tag)))));
  }

  /** Sets the event that causes the rows which follow. */
  void causedBy(int event) {
    position = event;
  }

  @Override
  public void collect(Object value) {
    add(main, value);
  }

  @Override
  public void output(OutputTag<?> tag, @Nullable Object value) {
    OutputRows rows = tags.get(tag.getId());
    if (rows == null) {
      rows = open(tag.getId(), declared.getOrDefault(tag.getId(), tag.getTypeInfo()));
      tags.put(tag.getId(), rows);
    }
    if (!rows.type.equals(tag.getTypeInfo())) {
      throw FunctionType.twoTypes(tag, rows.type);
    }
    add(rows, value);
  }

  @Override
  public void keep() {
    for (; keptRows < order.size(); keptRows++) {
      order.get(keptRows).keep();
    }
    keptBytes = bytes;
  }

  @Override
  public void undo() {
    main.undo();
    tags.values().forEach(OutputRows::undo);
    order.subList(keptRows, order.size()).clear();
    bytes = keptBytes;
  }

  void flushIfFull() {
    if (order.size() >= Batch.ROWS || bytes >= Batch.BYTES) {
      flush();
    }
  }

  /** Comes before a failed row is reported, which may go where these rows do. */
  void flushIfInterleaved() {
    if (interleaved) {
      flush();
    }
  }

  void flush() {
    Map<OutputRows, Chunk> taken = new LinkedHashMap<>();
    order.forEach(rows -> taken.computeIfAbsent(rows, OutputRows::take));
    if (interleaved) {
      handOnInOrder(taken);
    } else {
      taken.forEach((rows, chunk) -> rows.handOn(chunk, 0, chunk.size()));
    }
    order.clear();
    keptRows = 0;
    keptBytes = 0;
    bytes = 0;
  }

  private void handOnInOrder(Map<OutputRows, Chunk> taken) {
    Map<OutputRows, Integer> done = new HashMap<>();
    int first = 0;
    while (first < order.size()) {
      OutputRows rows = order.get(first);
      int length = 1;
      while (first + length < order.size() && order.get(first + length) == rows) {
        length++;
      }
      int end = done.merge(rows, length, Integer::sum);
      rows.handOn(requireNonNull(taken.get(rows)), end - length, end);
      first += length;
    }
  }

  private OutputRows open(String tag, TypeInformation<?> type) {
    Dataflow.Side side = clauses.get(tag);
    interleaved |= side == null;
    return new OutputRows(
        type,
        side == null ? Layouts.output(type, function, inputs) : side.fields(),
        destinations.apply(tag, side));
  }

  private void add(OutputRows rows, @Nullable Object value) {
    if (bytes - keptBytes > MOST_BYTES_A_CALL) {
      throw new SqlException(
          SqlState.PROGRAM_LIMIT_EXCEEDED,
          "one call of the function emits more than " + (MOST_BYTES_A_CALL >> 20) + " MB");
    }
    bytes += rows.add(value, position);
    order.add(rows);
  }
}
