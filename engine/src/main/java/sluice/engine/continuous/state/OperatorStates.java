package sluice.engine.continuous.state;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import sluice.engine.continuous.plan.StateIds;
import sluice.values.bytes.StateStore;

/** The state of all of a query's operators, and the caches in front of it. */
public final class OperatorStates {
  private final IntFunction<StateStore> stores;
  private final long mostGrowth;
  private final List<Cache> caches;
  private final List<SpillPoint> spillPoints;
  private final List<CachedState> states;

  /** The numbers of the stores that the operator under construction has yet to open. */
  private final Queue<Integer> unopened;

  /** The function gives the store of the state that has a number. */
  public OperatorStates(IntFunction<StateStore> stores, long mostGrowth) {
    this(
        stores,
        mostGrowth,
        new ArrayList<>(),
        new ArrayList<>(),
        new ArrayList<>(),
        new ArrayDeque<>());
  }

  private OperatorStates(
      IntFunction<StateStore> stores,
      long mostGrowth,
      List<SpillPoint> spillPoints,
      List<Cache> caches,
      List<CachedState> states,
      Queue<Integer> unopened) {
    this.unopened = unopened;
    this.stores = stores;
    this.mostGrowth = mostGrowth;
    this.spillPoints = spillPoints;
    this.caches = caches;
    this.states = states;
  }

  /** The same states, for an operator whose stores must be wrapped, as a lane's are. */
  public OperatorStates guardedBy(UnaryOperator<StateStore> guard) {
    return new OperatorStates(
        number -> guard.apply(stores.apply(number)),
        mostGrowth,
        spillPoints,
        caches,
        states,
        unopened);
  }

  /**
   * Builds an operator, which must open exactly the stores from its id on that it has been given.
   */
  public <T> T build(int id, int count, Supplier<T> operator) {
    IntStream.range(id, id + count).forEach(unopened::add);
    T built = operator.get();
    if (!unopened.isEmpty()) {
      throw new IllegalStateException("an operator has fewer stores than its layout says");
    }
    return built;
  }

  /** The operator's next store. See {@link CachedState} for {@code retains}. */
  public CachedState newState(boolean retains) {
    Integer number = unopened.poll();
    if (number == null) {
      throw new IllegalStateException("an operator has more stores than its layout says");
    }
    CachedState state = new CachedState(stores.apply(number), retains, mostGrowth);
    states.add(state);
    return state;
  }

  /** Where the values of large groups lie, for the store that the operator opens next. */
  public CachedState newOverflow() {
    CachedState state =
        new CachedState(stores.apply(StateIds.OVERFLOW + unopened.element()), true, mostGrowth);
    states.add(state);
    return state;
  }

  /** Registers a cache that an operator keeps in front of its state. */
  public <T extends Cache> T keep(T cache) {
    caches.add(cache);
    return cache;
  }

  /** Lets an operator empty a cache that it keeps, at moments of its own choice. */
  public SpillPoint spillPoint(Cache cache) {
    SpillPoint point = new SpillPoint(cache, mostGrowth);
    spillPoints.add(point);
    return point;
  }

  /** Measures each cache's growth from here. Between batches, the host bounds their sum. */
  public void startBatch() {
    spillPoints.forEach(SpillPoint::startBatch);
    states.forEach(CachedState::startBatch);
  }

  /** Roughly the memory that all caches hold. */
  public long bytes() {
    long bytes = 0;
    for (Cache cache : caches) {
      bytes += cache.bytes();
    }
    for (Cache state : states) {
      bytes += state.bytes();
    }
    return bytes;
  }

  /** Writes every change to the stores. An operator's own cache saves into its state first. */
  public void save() {
    caches.forEach(Cache::save);
    states.forEach(Cache::save);
  }

  /** Frees the memory. Everything has been saved and committed. */
  public void evict() {
    caches.forEach(Cache::evict);
    states.forEach(Cache::evict);
  }
}
