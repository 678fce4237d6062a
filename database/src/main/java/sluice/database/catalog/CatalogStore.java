package sluice.database.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.database.concurrent.Latches;
import sluice.database.concurrent.Threads;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.engine.plugin.Plugins;
import sluice.storage.Commit;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.storage.Store;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Name;
import sluice.values.stored.RecordJson;

/**
 * Holds the current catalog, and changes it one statement at a time. Every other change waits
 * meanwhile, so an {@link Edit} must not be open while its owner waits for a query, a client or a
 * broker.
 */
public final class CatalogStore {
  /** The first OID of a user's object, as in Postgres. */
  static final long FIRST_ID = 16_384;

  static final long PUBLIC_ID = 2200;
  private static final List<Long> WHOLE = List.of(0L);

  private final Store store;
  private final LongSupplier clock;
  private final Latches changing;
  private final AtomicLong nextId;
  private final List<Consumer<Catalog>> listeners = new ArrayList<>();
  private volatile Catalog current;

  /** The clock gives microseconds since 1970. */
  public CatalogStore(
      Store store,
      LongSupplier clock,
      List<Relation> systemTables,
      Plugins plugins,
      Threads threads) {
    changing = new Latches(threads);
    this.store = store;
    this.clock = clock;
    Reader reader = store.latest();
    Map<String, Long> schemas = new TreeMap<>(Catalog.SYSTEM_SCHEMAS);
    reader
        .records(RecordKind.SCHEMA)
        .forEach((id, name) -> schemas.put(new String(name, UTF_8), id));
    Map<Long, Relation> relations = read(reader, RecordKind.RELATION, Relation.class);
    systemTables.forEach(table -> relations.put(table.id(), table));
    // The dead letters have the columns of this version, whichever version made the folder.
    relations.replace(DeadLetters.STREAM.id(), DeadLetters.STREAM);
    current =
        new Catalog(
            new AccessCatalog(
                read(reader, RecordKind.USER, User.class),
                read(reader, RecordKind.ACCESS_LIST, AccessList.class)),
            new FunctionCatalog(plugins, read(reader, RecordKind.FUNCTION, JavaFunction.class)),
            schemas,
            relations,
            read(reader, RecordKind.QUERY, QueryDefinition.class),
            read(reader, RecordKind.SINK, SinkDefinition.class),
            read(reader, RecordKind.MALFORMED_CLAUSE, Dataflow.Side.class));
    byte[] stored = reader.record(RecordKind.NEXT_ID, 0);
    nextId = new AtomicLong(stored == null ? FIRST_ID : new ByteReader(stored).readLong());
    if (stored == null) {
      try (Edit edit = edit(() -> {})) {
        edit.createSchema(Name.PUBLIC, PUBLIC_ID);
        edit.add(DeadLetters.STREAM);
        edit.publish();
      }
    }
  }

  public Catalog current() {
    return current;
  }

  /** Tells a listener of the catalog now, and of each new one before any statement sees it. */
  public void listen(Consumer<Catalog> listener) {
    listeners.add(listener);
    listener.accept(current);
  }

  /** An id for a relation, a query or a log. */
  public long newId() {
    return nextId.getAndIncrement();
  }

  /** Starts a change once no other is under way. While it waits it calls a check that may throw. */
  public Edit edit(Runnable checkCancelled) {
    return open(changing.acquire(WHOLE, List.of(), checkCancelled), null);
  }

  /** As {@link #edit(Runnable)}, in a commit that the caller has begun to fill, and will close. */
  public Edit edit(Commit begun, Runnable checkCancelled) {
    return open(changing.acquire(WHOLE, List.of(), checkCancelled), begun);
  }

  /** Starts a change, or returns null if its caller gives up waiting for those before it. */
  public @Nullable Edit tryEdit(BooleanSupplier givesUp) {
    Latches.Latch latch = changing.request(WHOLE, List.of());
    boolean granted = false;
    try {
      granted = latch.await(givesUp);
    } finally {
      if (!granted) {
        latch.close();
      }
    }
    return granted ? open(latch, null) : null;
  }

  /** Runs an action while the catalog stands still, unless a change is under way. */
  public void whileStill(Consumer<Catalog> action) {
    try (Latches.Latch latch = changing.request(WHOLE, List.of())) {
      if (latch.await(() -> true)) {
        action.accept(current);
      }
    }
  }

  private Edit open(Latches.Latch latch, @Nullable Commit begun) {
    try {
      return new Edit(latch, begun);
    } catch (RuntimeException | Error refused) {
      latch.close();
      throw refused;
    }
  }

  private static <T extends Record> Map<Long, T> read(
      Reader reader, RecordKind kind, Class<T> type) {
    Map<Long, T> found = new TreeMap<>();
    reader.records(kind).forEach((id, json) -> found.put(id, RecordJson.read(json, type)));
    return found;
  }

  /**
   * A change of the catalog, with whatever else must be committed with it. Closing it unpublished
   * leaves nothing behind.
   */
  public final class Edit implements AutoCloseable {
    private final Latches.Latch latch;
    private final Commit commit;
    private final boolean ownsCommit;
    private final Map<String, Long> schemas = new TreeMap<>(current.schemas());
    private final Map<Long, Relation> relations = new TreeMap<>();
    private final Map<Long, QueryDefinition> queries = new TreeMap<>();
    private final Map<Long, SinkDefinition> sinks = new TreeMap<>();
    private final Map<Long, Dataflow.Side> malformedClauses =
        new TreeMap<>(current.malformedClauses());

    private final Map<Long, User> users = new TreeMap<>();
    private final Map<Long, AccessList> lists = new TreeMap<>(current.access().lists());
    private FunctionCatalog functions = current.functions();

    private Edit(Latches.Latch latch, @Nullable Commit begun) {
      this.latch = latch;
      ownsCommit = begun == null;
      commit = begun == null ? store.beginRemoval() : begun;
      current.access().users().forEach(user -> users.put(user.id(), user));
      current.relations().forEach(relation -> relations.put(relation.id(), relation));
      current.queries().forEach(query -> queries.put(query.id(), query));
      current.sinks().forEach(sink -> sinks.put(sink.id(), sink));
    }

    public Commit commit() {
      return commit;
    }

    /** The catalog with the changes so far. */
    public Catalog catalog() {
      return new Catalog(
          new AccessCatalog(users, lists),
          functions,
          new TreeMap<>(schemas),
          new TreeMap<>(relations),
          new TreeMap<>(queries),
          new TreeMap<>(sinks),
          new TreeMap<>(malformedClauses));
    }

    public void createSchema(String name, long id) {
      schemas.put(name, id);
      commit.put(RecordKind.SCHEMA, id, name.getBytes(UTF_8));
    }

    public void dropSchema(String name) {
      long id = requireNonNull(schemas.remove(name));
      commit.delete(RecordKind.SCHEMA, id);
      dropAccess(id);
    }

    public void put(User user) {
      users.put(user.id(), user);
      commit.put(RecordKind.USER, user.id(), RecordJson.write(user));
    }

    public void setAccess(long object, AccessList list) {
      if (!users.containsKey(list.owner())) {
        throw new SqlException(
            SqlState.UNDEFINED_OBJECT, "role " + list.owner() + " was concurrently dropped");
      }
      lists.put(object, list);
      commit.put(RecordKind.ACCESS_LIST, object, RecordJson.write(list));
    }

    private void dropAccess(long object) {
      if (lists.remove(object) != null) {
        commit.delete(RecordKind.ACCESS_LIST, object);
      }
    }

    /** Adds a relation that has its id. */
    public void create(Relation relation, long owner) {
      add(relation);
      setAccess(relation.id(), AccessList.ownedBy(owner));
    }

    private void add(Relation relation) {
      if (relations.values().stream().anyMatch(other -> other.name().equals(relation.name()))) {
        throw exists(relation.name());
      }
      if (!schemas.containsKey(relation.name().schema())) {
        throw new SqlException(
            SqlState.INVALID_SCHEMA_NAME,
            "schema \"" + relation.name().schema() + "\" does not exist");
      }
      replace(relation);
      if (relation.view() == null) {
        commit.createLog(relation.id());
      }
    }

    public void replace(Relation relation) {
      relations.put(relation.id(), relation);
      commit.put(RecordKind.RELATION, relation.id(), RecordJson.write(relation));
    }

    public void drop(Relation relation) {
      relations.remove(relation.id());
      commit.delete(RecordKind.RELATION, relation.id());
      commit.dropLog(relation.id());
      dropAccess(relation.id());
      setMalformedClause(relation.id(), null);
    }

    public void setMalformedClause(long stream, Dataflow.@Nullable Side clause) {
      if (clause != null) {
        malformedClauses.put(stream, clause);
        commit.put(RecordKind.MALFORMED_CLAUSE, stream, RecordJson.write(clause));
      } else if (malformedClauses.remove(stream) != null) {
        commit.delete(RecordKind.MALFORMED_CLAUSE, stream);
      }
    }

    public void create(JavaFunction function) {
      functions = functions.with(function.id(), function);
      commit.put(RecordKind.FUNCTION, function.id(), RecordJson.write(function));
    }

    public void drop(JavaFunction function) {
      functions = functions.with(function.id(), null);
      commit.delete(RecordKind.FUNCTION, function.id());
    }

    public void put(QueryDefinition query) {
      queries.put(query.id(), query);
      commit.put(RecordKind.QUERY, query.id(), RecordJson.write(query));
    }

    public void put(SinkDefinition sink) {
      sinks.put(sink.id(), sink);
      commit.put(RecordKind.SINK, sink.id(), RecordJson.write(sink));
    }

    public void drop(User user) {
      users.remove(user.id());
      commit.delete(RecordKind.USER, user.id());
    }

    public void drop(SinkDefinition sink) {
      sinks.remove(sink.id());
      commit.delete(RecordKind.SINK, sink.id());
      if (sink.backfill() != 0) {
        commit.dropLog(sink.backfill());
      }
    }

    /** Drops a query with its state. Its tables stay, and become ordinary ones. */
    public void drop(QueryDefinition query) {
      queries.remove(query.id());
      commit.delete(RecordKind.QUERY, query.id());
      commit.delete(RecordKind.PROGRESS, query.id());
      commit.dropState(query.id());
      dropAccess(query.id());
      query.backfills().stream().filter(backfill -> backfill != 0).forEach(commit::dropLog);
      for (long written : query.plan().writes()) {
        commit.changeTail(written, tail -> tail.withWriter(query.id(), null));
        Relation relation = relations.get(written);
        if (relation != null && relation.owner() == query.id()) {
          replace(relation.withOwner(0, false));
        }
      }
    }

    /** Commits, and returns once the change is durable. */
    public void publish() {
      commit.put(RecordKind.NEXT_ID, 0, new ByteWriter().writeLong(nextId.get()).toArray());
      long number = commit.publish(clock.getAsLong());
      Catalog next = catalog();
      listeners.forEach(listener -> listener.accept(next));
      current = next;
      store.awaitDurable(number);
    }

    @Override
    public void close() {
      try (latch) {
        if (ownsCommit) {
          commit.close();
        }
      }
    }
  }

  /** The error for a name that is taken. */
  public static SqlException exists(Name name) {
    return new SqlException(
        SqlState.DUPLICATE_TABLE, "relation \"" + name.name() + "\" already exists");
  }
}
