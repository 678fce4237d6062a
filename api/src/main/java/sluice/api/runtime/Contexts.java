package sluice.api.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.api.AbstractRichFunction;
import sluice.api.CoProcessFunction;
import sluice.api.KeyedCoProcessFunction;
import sluice.api.KeyedProcessFunction;
import sluice.api.KeyedStateStore;
import sluice.api.OutputTag;
import sluice.api.ProcessAllWindowFunction;
import sluice.api.ProcessFunction;
import sluice.api.ProcessWindowFunction;
import sluice.api.TimeDomain;
import sluice.api.TimeWindow;
import sluice.api.TimerService;

/**
 * Gives the six kinds of function their contexts, which are inner classes of theirs, and calls
 * their methods.
 */
@SuppressWarnings({
  "unchecked",
  "NullAway"
}) // The types were checked against the columns, and users' values may be null.
final class Contexts {
  /** Takes a row of an input. */
  interface ElementCall {
    void call(@Nullable Object value) throws Exception;
  }

  /** Takes a timer. */
  interface TimerCall {
    void call(long time) throws Exception;
  }

  /** Takes the rows of a window. */
  interface WindowCall {
    void call(Iterable<Object> elements) throws Exception;
  }

  final List<ElementCall> inputs = new ArrayList<>();
  TimerCall onTimer;
  WindowCall onWindow;

  /** What the call in hand is about, if it is a timer or a window. */
  TimeDomain domain;

  TimeWindow window;
  Supplier<KeyedStateStore> windowState;

  private final Moment moment;
  private final TimerService timers;
  private final KeyedStateStore states;
  private final Outputs out;

  Contexts(
      AbstractRichFunction function,
      FunctionType.Sort sort,
      Moment moment,
      TimerService timers,
      KeyedStateStore states,
      Outputs out) {
    this.moment = moment;
    this.timers = timers;
    this.states = states;
    this.out = out;
    switch (sort) {
      case PROCESS -> bind((ProcessFunction<Object, Object>) function);
      case KEYED_PROCESS -> bind((KeyedProcessFunction<Object, Object, Object>) function);
      case CO_PROCESS -> bind((CoProcessFunction<Object, Object, Object>) function);
      case KEYED_CO_PROCESS ->
          bind((KeyedCoProcessFunction<Object, Object, Object, Object>) function);
      case WINDOW -> bind((ProcessWindowFunction<Object, Object, Object, TimeWindow>) function);
      case ALL_WINDOW -> bind((ProcessAllWindowFunction<Object, Object, TimeWindow>) function);
    }
  }

  private void bind(ProcessFunction<Object, Object> function) {
    var context =
        function.new Context() {
          @Override
          public Long timestamp() {
            return moment.timestamp;
          }

          @Override
          public TimerService timerService() {
            return timers;
          }

          @Override
          public <X> void output(OutputTag<X> tag, X value) {
            out.output(tag, value);
          }
        };
    inputs.add(value -> function.processElement(value, context, out));
  }

  private void bind(KeyedProcessFunction<Object, Object, Object> function) {
    var context =
        function.new OnTimerContext() {
          @Override
          public Long timestamp() {
            return moment.timestamp;
          }

          @Override
          public TimerService timerService() {
            return timers;
          }

          @Override
          public <X> void output(OutputTag<X> tag, X value) {
            out.output(tag, value);
          }

          @Override
          public Object getCurrentKey() {
            return moment.key;
          }

          @Override
          public TimeDomain timeDomain() {
            return domain;
          }
        };
    inputs.add(value -> function.processElement(value, context, out));
    onTimer = time -> function.onTimer(time, context, out);
  }

  private void bind(CoProcessFunction<Object, Object, Object> function) {
    var context =
        function.new Context() {
          @Override
          public Long timestamp() {
            return moment.timestamp;
          }

          @Override
          public TimerService timerService() {
            return timers;
          }

          @Override
          public <X> void output(OutputTag<X> tag, X value) {
            out.output(tag, value);
          }
        };
    inputs.add(value -> function.processElement1(value, context, out));
    inputs.add(value -> function.processElement2(value, context, out));
  }

  private void bind(KeyedCoProcessFunction<Object, Object, Object, Object> function) {
    var context =
        function.new OnTimerContext() {
          @Override
          public Long timestamp() {
            return moment.timestamp;
          }

          @Override
          public TimerService timerService() {
            return timers;
          }

          @Override
          public <X> void output(OutputTag<X> tag, X value) {
            out.output(tag, value);
          }

          @Override
          public Object getCurrentKey() {
            return moment.key;
          }

          @Override
          public TimeDomain timeDomain() {
            return domain;
          }
        };
    inputs.add(value -> function.processElement1(value, context, out));
    inputs.add(value -> function.processElement2(value, context, out));
    onTimer = time -> function.onTimer(time, context, out);
  }

  private void bind(ProcessWindowFunction<Object, Object, Object, TimeWindow> function) {
    var context =
        function.new Context() {
          @Override
          public TimeWindow window() {
            return window;
          }

          @Override
          public KeyedStateStore windowState() {
            return windowState.get();
          }

          @Override
          public KeyedStateStore globalState() {
            return states;
          }

          @Override
          public <X> void output(OutputTag<X> tag, X value) {
            out.output(tag, value);
          }

          @Override
          public long currentProcessingTime() {
            return moment.now;
          }

          @Override
          public long currentWatermark() {
            return moment.watermark;
          }
        };
    onWindow =
        elements -> {
          function.process(moment.key, context, elements, out);
          function.clear(context);
        };
  }

  private void bind(ProcessAllWindowFunction<Object, Object, TimeWindow> function) {
    var context =
        function.new Context() {
          @Override
          public TimeWindow window() {
            return window;
          }

          @Override
          public KeyedStateStore windowState() {
            return windowState.get();
          }

          @Override
          public KeyedStateStore globalState() {
            return states;
          }

          @Override
          public <X> void output(OutputTag<X> tag, X value) {
            out.output(tag, value);
          }
        };
    onWindow =
        elements -> {
          function.process(context, elements, out);
          function.clear(context);
        };
  }
}
