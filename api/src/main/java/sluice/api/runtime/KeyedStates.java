package sluice.api.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sluice.api.AggregateFunction;
import sluice.api.AggregatingState;
import sluice.api.AggregatingStateDescriptor;
import sluice.api.ListState;
import sluice.api.ListStateDescriptor;
import sluice.api.MapState;
import sluice.api.MapStateDescriptor;
import sluice.api.ReducingState;
import sluice.api.ReducingStateDescriptor;
import sluice.api.RuntimeContext;
import sluice.api.StateDescriptor;
import sluice.api.TypeInformation;
import sluice.api.ValueState;
import sluice.api.ValueStateDescriptor;
import sluice.api.mapping.MappingException;

/**
 * A function's named states. The form of each is stored with it, so that a changed jar cannot
 * misread what an earlier one wrote.
 */
final class KeyedStates implements RuntimeContext {
  private static final int FORMS = 0;
  private static final int STATES = 1;

  private final HeldCells cells;
  private final Moment moment;
  private final boolean keyed;
  private final ClassLoader loader;
  private final Map<String, Named> named = new HashMap<>();
  private final Map<TypeInformation<?>, Codec> codecs = new HashMap<>();

  private record Named(String form, StateCells cells) {}

  KeyedStates(HeldCells cells, Moment moment, boolean keyed, ClassLoader loader) {
    this.cells = cells;
    this.moment = moment;
    this.keyed = keyed;
    this.loader = loader;
  }

  /** Fails if something of this name is stored in another form. */
  void claim(String name, String form) {
    byte[] key = new Bytes().tag(FORMS).text(name).toArray();
    byte[] stored = cells.get(key);
    if (stored == null) {
      cells.stored().set(key, form.getBytes(UTF_8));
    } else if (!new String(stored, UTF_8).equals(form)) {
      throw new MappingException(
          "%s is stored as %s, but is declared as %s"
              .formatted(name, new String(stored, UTF_8), form));
    }
  }

  @Override
  public ClassLoader getUserCodeClassLoader() {
    return loader;
  }

  @Override
  public <T> ValueState<T> getState(ValueStateDescriptor<T> descriptor) {
    return value(descriptor, descriptor.getDefaultValue());
  }

  @Override
  public <T> ListState<T> getListState(ListStateDescriptor<T> descriptor) {
    Codec codec = codec(descriptor.getTypeInformation());
    return new StoredList<>(cells(descriptor, "a list of " + codec.form()), codec);
  }

  @Override
  public <K, V> MapState<K, V> getMapState(MapStateDescriptor<K, V> descriptor) {
    Codec keys = codec(descriptor.getKeyTypeInformation());
    Codec values = codec(descriptor.getTypeInformation());
    return new StoredMap<>(
        cells(descriptor, "a map from " + keys.form() + " to " + values.form()), keys, values);
  }

  @Override
  public <T> ReducingState<T> getReducingState(ReducingStateDescriptor<T> descriptor) {
    StoredValue<T> state = value(descriptor, null);
    return new ReducingState<>() {
      @Override
      public @Nullable T get() {
        return state.value();
      }

      @Override
      public void add(T value) throws Exception {
        T before = state.value();
        state.update(before == null ? value : descriptor.getReduceFunction().reduce(before, value));
      }

      @Override
      public void clear() {
        state.clear();
      }
    };
  }

  @Override
  public <IN, ACC, OUT> AggregatingState<IN, OUT> getAggregatingState(
      AggregatingStateDescriptor<IN, ACC, OUT> descriptor) {
    StoredValue<ACC> state = value(descriptor, null);
    AggregateFunction<IN, ACC, OUT> function = descriptor.getAggregateFunction();
    return new AggregatingState<>() {
      @Override
      public @Nullable OUT get() {
        ACC accumulator = state.value();
        return accumulator == null ? null : function.getResult(accumulator);
      }

      @Override
      public void add(IN value) {
        state.update(
            function.add(
                value, Objects.requireNonNullElseGet(state.value(), function::createAccumulator)));
      }

      @Override
      public void clear() {
        state.clear();
      }
    };
  }

  private <T> StoredValue<T> value(StateDescriptor<?, T> descriptor, @Nullable T fallback) {
    Codec codec = codec(descriptor.getTypeInformation());
    return new StoredValue<>(cells(descriptor, "a value of " + codec.form()), codec, fallback);
  }

  private Codec codec(TypeInformation<?> type) {
    return codecs.computeIfAbsent(type, Codecs::of);
  }

  private StateCells cells(StateDescriptor<?, ?> descriptor, String form) {
    if (!keyed) {
      throw new UnsupportedOperationException(
          "only a keyed function has state: extend KeyedProcessFunction, and call it with PARTITION BY");
    }
    String name = descriptor.getName();
    Named known = named.get(name);
    if (known == null || !known.form.equals(form)) {
      claim("state \"" + name + "\"", form);
      known =
          new Named(
              form,
              new StateCells(
                  cells,
                  moment,
                  new Bytes().tag(STATES).text(name).toArray(),
                  descriptor.getTtlConfig()));
      named.put(name, known);
    }
    return known.cells;
  }
}
