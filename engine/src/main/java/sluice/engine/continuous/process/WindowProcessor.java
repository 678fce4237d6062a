package sluice.engine.continuous.process;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.api.TimeWindow;
import sluice.api.runtime.FunctionRun;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Sequence;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.runtime.Waiting;
import sluice.engine.continuous.state.Timers;
import sluice.engine.plugin.JavaValues;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.RowCodec;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.plan.Exprs;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * Keeps the rows of each open window, and calls a window function for each key when the window
 * closes. The last two columns of its input are the bounds.
 */
public final class WindowProcessor extends Stage {
  /** End, key and start, to the start and the key's values. */
  private static final int WINDOWS = FunctionRun.FREE_SECTION;

  /** End, key, start and arrival, to the row. */
  private static final int ROWS = WINDOWS + 1;

  private final Ledger ledger;
  private final Exits exits;
  private final Sequence sequence;
  private final List<Field> fields;
  private final List<SqlType> keyTypes;
  private final boolean everyMove;
  private final Partitioner partitioner;
  private final HostedFunction hosted;
  private final Timers windows;

  public WindowProcessor(OperatorContext context, Node.Process node, Operator next) {
    super(next);
    ledger = context.ledger();
    exits = context.exits();
    sequence = context.sequence();
    Node.Argument argument = node.arguments().get(0);
    fields = argument.input().fields();
    keyTypes = Exprs.types(argument.keys());
    everyMove = node.everyMove();
    partitioner = new Partitioner(context, argument.keys(), List.of());
    hosted = new HostedFunction(context, node, next);
    windows = context.deadlines().newTimers(hosted.state, WINDOWS);
  }

  /** A row that cannot become an object fails alone and at once, and not with its window. */
  @Override
  public void accept(Chunk chunk) {
    partitioner.run(chunk, this::take);
  }

  private void take(Partitioner.Keyed keyed) {
    Chunk chunk = keyed.chunk();
    for (int row = 0; row < chunk.size(); row++) {
      close(time.at(chunk.position(row)));
      SqlException error = check(chunk.rows(), keyed.values(), row);
      if (error == null) {
        hold(keyed, row);
      } else {
        hosted.outputs.flushIfInterleaved();
        exits.fail(chunk, List.of(new Failure(row, error)));
      }
    }
  }

  @Override
  public BitSet rehearse(Batch rows) {
    BitSet failing = partitioner.rehearse(rows);
    for (int row = 0; row < rows.size(); row++) {
      int at = row;
      if (hosted.attempt(0, () -> hosted.values.get(0).read(rows, at)) != null) {
        failing.set(row);
      }
    }
    return failing;
  }

  @Override
  protected void drain() {
    close(time.closing());
    hosted.outputs.flush();
  }

  private @Nullable SqlException check(Batch rows, Batch keys, int row) {
    return hosted.attempt(
        0,
        () -> {
          hosted.values.get(0).read(rows, row);
          hosted.keys.get(0).read(keys, row);
        });
  }

  private void hold(Partitioner.Keyed keyed, int row) {
    Chunk chunk = keyed.chunk();
    long start = chunk.rows().longs(fields.size() - 2).get(row);
    long end = chunk.rows().longs(fields.size() - 1).get(row);
    byte[] window = Keys.join(keyed.key(row), start);
    ByteWriter about = new ByteWriter().writeLong(start);
    RowCodec.write(keyed.values(), row, about);
    windows.set(end, window, about.toArray());
    hosted.state.put(Keys.join(rowsOf(end, window), sequence.next()), Waiting.encode(chunk, row));
    ledger.hold(chunk.origin().code(), 1);
  }

  private void close(long watermark) {
    windows.fire(watermark, this::process);
  }

  private void process(long end, byte[] window, byte[] about) {
    ByteReader in = new ByteReader(about);
    TimeWindow bounds = new TimeWindow(JavaValues.millis(in.readLong()), JavaValues.millis(end));
    BatchBuilder key = new BatchBuilder(keyTypes);
    RowCodec.read(in, key, 0, keyTypes.size());
    key.endRow();
    byte[] rows = rowsOf(end, window);
    int position = time.reaching(end);
    hosted.function.setWatermark(JavaValues.millis(everyMove ? time.at(position + 1) : end));
    SqlException error =
        hosted.attempt(
            position,
            () ->
                hosted.function.processWindow(
                    hosted.keys.get(0).read(key.build(), 0), bounds, () -> new Elements(rows)));
    Emitter failed =
        error == null
            ? null
            : new Emitter(
                fields,
                chunk ->
                    exits.fail(
                        chunk,
                        IntStream.range(0, chunk.size())
                            .mapToObj(row -> new Failure(row, requireNonNull(error)))
                            .toList()));
    hosted.state.forEach(
        rows,
        Keys.beyond(rows),
        entry -> {
          hosted.state.discard(entry.key());
          if (failed != null) {
            Waiting.release(entry.value(), fields.size(), ledger, failed);
            failed.emit(position, false);
          }
        });
    if (failed != null) {
      failed.flush();
    }
  }

  private static byte[] rowsOf(long end, byte[] window) {
    return Keys.in(ROWS).writeOrdered(end).write(window).toArray();
  }

  /** A window's rows as objects, read a page at a time. */
  private final class Elements implements Iterator<Object> {
    private final byte[] end;
    private byte @Nullable [] from;
    private Batch page = new Batch(0);
    private int row;

    Elements(byte[] prefix) {
      from = prefix;
      end = Keys.beyond(prefix);
    }

    @Override
    public boolean hasNext() {
      byte[] start = from;
      if (row == page.size() && start != null) {
        Page entries = hosted.reading(() -> hosted.state.page(start, end, Keys.PAGE));
        from = entries.next();
        BatchBuilder rows = new BatchBuilder(Field.types(fields));
        entries
            .entries()
            .forEach(
                entry -> {
                  Waiting.read(entry.value(), rows, 0, fields.size());
                  rows.endRow();
                });
        page = rows.build();
        row = 0;
      }
      return row < page.size();
    }

    @Override
    @SuppressWarnings("NullAway") // A single value may be NULL.
    public Object next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      hosted.advance();
      return hosted.values.get(0).read(page, row++);
    }
  }
}
