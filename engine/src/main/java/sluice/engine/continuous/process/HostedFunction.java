package sluice.engine.continuous.process;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.api.AbstractRichFunction;
import sluice.api.mapping.MappingException;
import sluice.api.runtime.Cells;
import sluice.api.runtime.Cells.Cell;
import sluice.api.runtime.FunctionRun;
import sluice.api.runtime.FunctionType;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.plugin.Faults;
import sluice.engine.plugin.FunctionCalls;
import sluice.engine.plugin.JavaValues;
import sluice.engine.plugin.Layouts;
import sluice.engine.plugin.LoadedFunction;
import sluice.values.error.SqlException;
import sluice.values.plan.Exprs;

/**
 * An opened process function in a query: its state, its outputs, and the guard around each call.
 */
final class HostedFunction {
  private final CurrentBatch batch;
  final CachedState state;
  final FunctionOutputs outputs;
  final FunctionRun function;
  final List<Layouts.Reader> values = new ArrayList<>();
  final List<Layouts.Reader> keys = new ArrayList<>();

  private final FunctionCalls calls;
  private final LoadedFunction loaded;

  /**
   * A failure of the storage during the call in hand. The function may have caught it, but it stops
   * the query all the same.
   */
  private @Nullable RuntimeException fault;

  /** Something that runs users' code. */
  interface Call {
    void run() throws Exception;
  }

  HostedFunction(OperatorContext context, Node.Process node, Operator next) {
    batch = context.batch();
    calls = context.functions().get();
    loaded = calls.load(node.function());
    state = context.states().newState(true);
    calls.enter(loaded);
    try {
      FunctionType type = loaded.process();
      if (type == null || !type.sort().name().equals(node.sort())) {
        throw new MappingException("its class extends another than when the query was created");
      }
      for (Node.Argument argument : node.arguments()) {
        values.add(
            Layouts.input(
                type.inputs().get(values.size()), argument.input().fields(), argument.columns()));
        keys.add(Layouts.key(type.key(), Exprs.types(argument.keys())));
      }
      outputs = new FunctionOutputs(context, node, type, next);
      FunctionRun opened =
          new FunctionRun(
              (AbstractRichFunction) loaded.newInstance(), type, new StateAsCells(), outputs);
      function = opened;
      calls.onClose(() -> Faults.closing(node.function(), opened::close));
      opened.open();
    } catch (Exception | LinkageError failure) {
      throw Faults.cannotStart(node.function(), failure);
    } finally {
      calls.exit();
    }
  }

  /** Makes a call for the event at a position, and returns its error if it fails. */
  @Nullable SqlException attempt(int position, Call call) {
    outputs.causedBy(position);
    function.setProcessingTime(JavaValues.millis(batch.environment().now()));
    Throwable thrown = null;
    calls.enter(loaded);
    try {
      call.run();
    } catch (Exception | Error failure) {
      thrown = failure;
    } finally {
      calls.exit();
    }
    if (fault != null) {
      throw fault;
    }
    if (thrown == null) {
      outputs.flushIfFull();
      return null;
    }
    outputs.flushIfInterleaved();
    return Faults.ofRow(loaded.definition(), thrown);
  }

  /** Reads the state on behalf of a call. */
  <T> T reading(Supplier<T> read) {
    try {
      return read.get();
    } catch (RuntimeException failure) {
      fault = failure;
      throw failure;
    }
  }

  /** Shows that a long call is getting through its rows. */
  void advance() {
    calls.advance();
  }

  private final class StateAsCells implements Cells {
    @Override
    public byte @Nullable [] get(byte[] key) {
      return reading(() -> Optional.ofNullable(state.get(key))).orElse(null);
    }

    @Override
    public List<Cell> read(byte[] from, byte[] to, int limit) {
      return reading(() -> state.read(from, to, limit)).stream()
          .map(entry -> new Cell(entry.key(), entry.value()))
          .toList();
    }

    @Override
    public void set(byte[] key, byte @Nullable [] value) {
      if (value == null) {
        state.delete(key);
      } else {
        state.put(key, value);
      }
    }
  }
}
