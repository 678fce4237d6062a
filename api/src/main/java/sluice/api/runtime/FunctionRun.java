package sluice.api.runtime;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.api.AbstractRichFunction;
import sluice.api.OpenContext;
import sluice.api.TimeDomain;
import sluice.api.TimeWindow;
import sluice.api.TimerService;
import sluice.api.TypeInformation;

/**
 * One instance of a process function with its state and timers. A call that throws leaves no trace.
 * Times are in milliseconds.
 */
public final class FunctionRun {
  /**
   * No key of a function's cells starts with this byte or a greater one, so its host may use those.
   */
  public static final int FREE_SECTION = 4;

  private static final int EVENT_TIMERS = 2;
  private static final int PROCESSING_TIMERS = 3;
  private static final byte[] NO_KEY = {};

  private final AbstractRichFunction function;
  private final HeldCells cells;
  private final Outputs outputs;
  private final Moment moment = new Moment();
  private final @Nullable Codec keys;
  private final KeyedStates states;
  private final TimerQueue eventTimers;
  private final TimerQueue processingTimers;
  private final Contexts contexts;

  /** By key, how many timers its timers have set in this firing under the infinite watermark. */
  private final Map<ByteBuffer, Integer> setAtTheEnd = new HashMap<>();

  private boolean inTimer;

  /** A timer that is due. */
  public record Timer(TimeDomain domain, long time, @Nullable Object key) {}

  private interface Call {
    void run() throws Exception;
  }

  public FunctionRun(
      AbstractRichFunction function, FunctionType type, Cells stored, Outputs outputs) {
    this.function = function;
    this.outputs = outputs;
    cells = new HeldCells(stored);
    keys = type.key() == null ? null : Codecs.of(type.key());
    states =
        new KeyedStates(
            cells,
            moment,
            keys != null || type.sort().takesWindows(),
            function.getClass().getClassLoader());
    if (keys != null) {
      states.claim("the key", keys.form());
    }
    eventTimers = new TimerQueue(cells, EVENT_TIMERS);
    processingTimers = new TimerQueue(cells, PROCESSING_TIMERS);
    contexts = new Contexts(function, type.sort(), moment, new Clocks(), states, outputs);
  }

  /** Copies values of a type, as storing and reading them would. */
  public static UnaryOperator<@Nullable Object> copier(TypeInformation<?> type) {
    return Codecs.of(type)::copy;
  }

  public void open() throws Exception {
    function.setRuntimeContext(states);
    function.open(new OpenContext() {});
  }

  public void close() throws Exception {
    function.close();
  }

  public void setWatermark(long watermark) {
    moment.watermark = watermark;
  }

  public void setProcessingTime(long now) {
    moment.now = now;
  }

  public void processElement(
      int input, @Nullable Object value, @Nullable Object key, @Nullable Long timestamp)
      throws Exception {
    attempt(key, timestamp, () -> contexts.inputs.get(input).call(value));
  }

  public void processWindow(@Nullable Object key, TimeWindow window, Iterable<Object> elements)
      throws Exception {
    KeyedStates[] own = new KeyedStates[1];
    contexts.window = window;
    contexts.windowState =
        () -> {
          if (own[0] == null) {
            own[0] =
                new KeyedStates(
                    new HeldCells(Cells.inMemory()), moment, true, states.getUserCodeClassLoader());
          }
          return own[0];
        };
    attempt(key, window.maxTimestamp(), () -> contexts.onWindow.call(elements));
  }

  /**
   * Removes each timer up to a time and gives it to the host, which passes it to {@link
   * #processTimer}. One that a timer sets behind itself waits for the next call, but at the end of
   * time there is none, so then the rounds go on until no timer is left.
   */
  public void takeTimers(TimeDomain domain, long upTo, Consumer<Timer> host) {
    if (keys == null) {
      return;
    }
    Codec codec = keys;
    boolean isLast = domain == TimeDomain.EVENT_TIME && upTo == Long.MAX_VALUE;
    boolean any;
    do {
      any =
          timers(domain)
              .fire(
                  upTo,
                  (key, time) ->
                      host.accept(new Timer(domain, time, codec.read(ByteBuffer.wrap(key)))));
    } while (any && isLast);
    if (isLast) {
      setAtTheEnd.clear();
    }
  }

  public void processTimer(Timer timer) throws Exception {
    contexts.domain = timer.domain;
    inTimer = true;
    try {
      attempt(
          timer.key,
          timer.domain == TimeDomain.EVENT_TIME ? timer.time : null,
          () -> contexts.onTimer.call(timer.time));
    } finally {
      inTimer = false;
    }
  }

  /** The time of the first timer, or the greatest number if there is none. */
  public long firstTimer(TimeDomain domain) {
    return keys == null ? TimerQueue.NONE : timers(domain).earliest();
  }

  /** A time that no timer is before. It reads no state. */
  public long noTimerBefore(TimeDomain domain) {
    return keys == null ? TimerQueue.NONE : timers(domain).bound();
  }

  private TimerQueue timers(TimeDomain domain) {
    return domain == TimeDomain.EVENT_TIME ? eventTimers : processingTimers;
  }

  private void attempt(@Nullable Object key, @Nullable Long timestamp, Call call) throws Exception {
    moment.key = key;
    moment.storedKey = keys == null ? NO_KEY : keys.write(key, new Bytes()).toArray();
    moment.timestamp = timestamp;
    try {
      call.run();
      outputs.keep();
      cells.keep();
    } catch (Exception | Error failure) {
      cells.undo();
      outputs.undo();
      throw failure;
    } finally {
      moment.storedKey = null;
    }
  }

  private final class Clocks implements TimerService {
    private static final int MOST_AT_THE_END = 1000;

    @Override
    public long currentProcessingTime() {
      return moment.now;
    }

    @Override
    public long currentWatermark() {
      return moment.watermark;
    }

    /** At the end of time every timer is due, so one that sets the next would never stop. */
    @Override
    public void registerEventTimeTimer(long time) {
      if (inTimer
          && moment.watermark == Long.MAX_VALUE
          && setAtTheEnd.merge(ByteBuffer.wrap(key()), 1, Integer::sum) > MOST_AT_THE_END) {
        throw new IllegalStateException(
            "the watermark is infinite, and the timers of this key keep setting more");
      }
      eventTimers.set(time, key(), true);
    }

    @Override
    public void registerProcessingTimeTimer(long time) {
      processingTimers.set(time, key(), true);
    }

    @Override
    public void deleteEventTimeTimer(long time) {
      eventTimers.set(time, key(), false);
    }

    @Override
    public void deleteProcessingTimeTimer(long time) {
      processingTimers.set(time, key(), false);
    }

    private byte[] key() {
      if (keys == null) {
        throw new UnsupportedOperationException(
            "only a keyed function has timers: extend KeyedProcessFunction, and call it with PARTITION BY");
      }
      return moment.requireKey();
    }
  }
}
