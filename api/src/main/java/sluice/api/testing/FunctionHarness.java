package sluice.api.testing;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.api.AbstractRichFunction;
import sluice.api.CoProcessFunction;
import sluice.api.KeyedCoProcessFunction;
import sluice.api.KeyedProcessFunction;
import sluice.api.OutputTag;
import sluice.api.ProcessAllWindowFunction;
import sluice.api.ProcessFunction;
import sluice.api.ProcessWindowFunction;
import sluice.api.TimeDomain;
import sluice.api.TimeWindow;
import sluice.api.runtime.Cells;
import sluice.api.runtime.FunctionRun;
import sluice.api.runtime.FunctionType;

/**
 * Feeds a function rows, moves its two clocks, and keeps what it emits. Both clocks stand still
 * until they are moved. What the function throws reaches the test, after its output, state changes
 * and timers have been undone.
 *
 * @param <I> the type of the first input
 * @param <J> the type of the second input, if there is one
 * @param <O> the type of the main output
 */
public final class FunctionHarness<I, J, O> implements AutoCloseable {
  private final FunctionType type;
  private final Recording recording;
  private final FunctionRun run;
  private final Function<I, ?> firstKey;
  private final Function<J, ?> secondKey;
  private long watermark = Long.MIN_VALUE;
  private long now;

  private FunctionHarness(
      AbstractRichFunction function, Function<I, ?> firstKey, Function<J, ?> secondKey)
      throws Exception {
    this.firstKey = firstKey;
    this.secondKey = secondKey;
    type = FunctionType.of(function);
    recording = new Recording(type);
    run = new FunctionRun(function, type, Cells.inMemory(), recording);
    run.open();
  }

  public static <I, O> FunctionHarness<I, Void, O> of(ProcessFunction<I, O> function)
      throws Exception {
    return new FunctionHarness<>(function, noKey(), noKey());
  }

  public static <K, I, O> FunctionHarness<I, Void, O> of(
      KeyedProcessFunction<K, I, O> function, Function<I, K> key) throws Exception {
    return new FunctionHarness<>(function, key, noKey());
  }

  public static <I, J, O> FunctionHarness<I, J, O> of(CoProcessFunction<I, J, O> function)
      throws Exception {
    return new FunctionHarness<>(function, noKey(), noKey());
  }

  public static <K, I, J, O> FunctionHarness<I, J, O> of(
      KeyedCoProcessFunction<K, I, J, O> function,
      Function<I, K> firstKey,
      Function<J, K> secondKey)
      throws Exception {
    return new FunctionHarness<>(function, firstKey, secondKey);
  }

  public static <K, I, O> FunctionHarness<I, Void, O> of(
      ProcessWindowFunction<I, O, K, TimeWindow> function, Function<I, K> key) throws Exception {
    return new FunctionHarness<>(function, key, noKey());
  }

  public static <I, O> FunctionHarness<I, Void, O> of(
      ProcessAllWindowFunction<I, O, TimeWindow> function) throws Exception {
    return new FunctionHarness<>(function, noKey(), noKey());
  }

  /** Feeds the first input a row without event time. */
  public void processElement(I value) throws Exception {
    feed(0, value, firstKey.apply(value), null);
  }

  public void processElement(I value, long timestamp) throws Exception {
    feed(0, value, firstKey.apply(value), timestamp);
  }

  /** Feeds the second input a row without event time. */
  public void processElement2(J value) throws Exception {
    feed(1, value, secondKey.apply(value), null);
  }

  public void processElement2(J value, long timestamp) throws Exception {
    feed(1, value, secondKey.apply(value), timestamp);
  }

  /** Closes a window of these rows, calling a window function once for each key among them. */
  public void processWindow(TimeWindow window, List<I> elements) throws Exception {
    if (!type.sort().takesWindows()) {
      throw new IllegalStateException("only a window function takes windows; use processElement");
    }
    processWatermark(window.getEnd());
    Map<@Nullable Object, List<Object>> byKey = new LinkedHashMap<>();
    elements.forEach(
        element ->
            byKey.computeIfAbsent(firstKey.apply(element), key -> new ArrayList<>()).add(element));
    for (var group : byKey.entrySet()) {
      run.processWindow(group.getKey(), window, group.getValue());
    }
  }

  /** Moves the watermark on, and fires the timers that it reaches. It never moves back. */
  public void processWatermark(long time) throws Exception {
    if (time > watermark) {
      watermark = time;
      run.setWatermark(time);
      fire(TimeDomain.EVENT_TIME, time);
    }
  }

  /** Moves processing time on from 0, and fires the timers that it reaches. It never moves back. */
  public void setProcessingTime(long time) throws Exception {
    now = Math.max(now, time);
    run.setProcessingTime(now);
    fireDue();
  }

  /** The main output so far. */
  public List<O> getOutput() {
    return recording.emitted(null);
  }

  /** What has been emitted to a tag so far. */
  public <X> List<X> getSideOutput(OutputTag<X> tag) {
    return recording.emitted(tag);
  }

  /** The time of the first timer of a clock, if any is set. */
  public OptionalLong nextTimer(TimeDomain domain) {
    long time = run.firstTimer(domain);
    return time == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(time);
  }

  @Override
  public void close() throws Exception {
    run.close();
  }

  private void feed(
      int input, @Nullable Object value, @Nullable Object key, @Nullable Long timestamp)
      throws Exception {
    if (type.sort().takesWindows() || input >= type.inputs().size()) {
      throw new IllegalStateException(
          type.sort().takesWindows()
              ? "a window function takes whole windows; use processWindow"
              : "the function has one input");
    }
    run.processElement(input, value, key, timestamp);
    fireDue();
  }

  /** An infinite watermark never moves again, so under it every event-time timer is due. */
  private void fireDue() throws Exception {
    fire(TimeDomain.PROCESSING_TIME, now);
    if (watermark == Long.MAX_VALUE) {
      fire(TimeDomain.EVENT_TIME, watermark);
    }
  }

  /**
   * As on a server, a timer that throws does not stop the others. The first failure is thrown after
   * them.
   */
  private void fire(TimeDomain domain, long upTo) throws Exception {
    List<Exception> failures = new ArrayList<>();
    run.takeTimers(
        domain,
        upTo,
        timer -> {
          try {
            run.processTimer(timer);
          } catch (Exception failure) {
            failures.add(failure);
          }
        });
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
  }

  private static <T> Function<T, ?> noKey() {
    return value -> "";
  }
}
