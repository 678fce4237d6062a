package sluice.engine.continuous.groupby;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.Accumulator;
import sluice.engine.aggregate.Overflow;
import sluice.engine.continuous.state.Cache;
import sluice.engine.continuous.state.CachedState;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.RowCodec;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.hash.GroupTable;
import sluice.values.type.SqlType;

/**
 * The groups of an aggregate under one key prefix: a hash table and accumulators in memory, written
 * back once a step. A group is stored as its key's values, its number of rows, and each
 * accumulator.
 */
public final class Groups implements Cache {
  private static final int FEW = 64;

  /** The prefix of groups that {@link #merge} makes. Only their overflow is ever written. */
  private static final byte[] MERGED = Keys.in(2).toArray();

  private final List<SqlType> keyTypes;
  private final List<SqlType> resultTypes;
  private final Supplier<Accumulator[]> newAccumulators;
  private final CachedState state;
  private final @Nullable Overflow overflow;
  private final KeyCodec codec;
  private final BitSet dirty = new BitSet();
  private GroupTable table;
  private Accumulator[] accumulators;
  private long[] rows = new long[0];

  /**
   * The key as first seen, where the table may hold an equal value that is spelt differently, as
   * 1.0 for 1.00.
   */
  private byte @Nullable [] @Nullable [] spellings;

  private byte[] prefix = MERGED;
  private boolean whole = true;
  private boolean stored;

  public Groups(GroupShape shape, CachedState state) {
    keyTypes = shape.keyTypes();
    resultTypes = shape.resultTypes();
    overflow = shape.overflow() == null ? null : shape.overflow().copy();
    newAccumulators = () -> shape.aggregation().accumulators(shape.retractable(), overflow);
    this.state = state;
    codec = new KeyCodec(keyTypes);
    table = new GroupTable(keyTypes);
    accumulators = newAccumulators.get();
  }

  /** Opens the groups that an earlier run may have stored under the prefix. */
  public static Groups restore(GroupShape shape, CachedState state, byte[] prefix) {
    Groups groups = new Groups(shape, state);
    groups.reset(prefix);
    groups.stored = !state.read(prefix, Keys.beyond(prefix), 1).isEmpty();
    groups.whole = !groups.stored;
    return groups;
  }

  /** Forgets every group, keeping the memory, and takes a prefix under which nothing is stored. */
  public void reset(byte[] newPrefix) {
    for (Accumulator accumulator : accumulators) {
      for (int group = 0; group < size(); group++) {
        accumulator.clear(group);
      }
    }
    Arrays.fill(rows, 0, size(), 0);
    table.clear();
    dirty.clear();
    spellings = null;
    prefix = newPrefix;
    if (overflow != null) {
      overflow.enter(prefix);
    }
    whole = true;
    stored = false;
  }

  public int size() {
    return table.size();
  }

  /** Finds the group of each row, reading it from the store if it is not in memory. */
  public void assign(Batch inputs, int from, int to, int[] groups) {
    int known = size();
    table.assign(inputs, from, to, groups);
    if (size() == known) {
      return;
    }
    if (size() > rows.length) {
      rows = Arrays.copyOf(rows, size() * 2);
    }
    for (Accumulator accumulator : accumulators) {
      accumulator.grow(size());
    }
    for (int row = from; !whole && row < to; row++) {
      if (groups[row] == known) {
        load(known++, state.get(key(inputs, row)));
      }
    }
  }

  /** Adds a run of rows to the groups that {@link #assign} found. */
  public void add(Batch inputs, int[] groups, int from, int to) {
    for (Accumulator accumulator : accumulators) {
      accumulator.add(inputs, groups, from, to);
    }
    for (int row = from; row < to; row++) {
      rows[groups[row]]++;
      dirty.set(groups[row]);
    }
  }

  /** Adds a row to a group's accumulators, or takes it out. */
  public void accumulate(Batch inputs, int row, int group, boolean retract) {
    for (Accumulator accumulator : accumulators) {
      if (retract) {
        accumulator.remove(inputs, row, group);
      } else {
        accumulator.add(inputs, row, group);
      }
    }
    dirty.set(group);
  }

  /** Changes a group's number of rows. A group without rows is not stored. */
  public void count(int group, int change) {
    rows[group] += change;
    dirty.set(group);
  }

  public long rows(int group) {
    return rows[group];
  }

  /** Whether a group is large, and its result takes time in proportion to its size. */
  boolean isCostly(int group) {
    for (Accumulator accumulator : accumulators) {
      if (accumulator.isCostly(group)) {
        return true;
      }
    }
    return false;
  }

  /** Spells the key of a group that has no rows as the given row does. */
  public void spell(int group, Batch inputs, int row) {
    remember(group, RowCodec.encode(inputs.project(0, keyTypes.size()), row));
  }

  public void appendKey(int group, BatchBuilder into) {
    RowCodec.read(new ByteReader(spelling(group)), into, 0, keyTypes.size());
  }

  /** Appends a group's aggregates, with NULL for any that fails, and returns the first failure. */
  public @Nullable SqlException appendResults(int group, BatchBuilder into, int first) {
    return Accumulator.results(accumulators, group, into, first);
  }

  /** The keys and aggregates of a run of groups; a row that fails is among them, with NULLs. */
  public Batch results(int from, int to, List<Failure> failures) {
    TreeMap<Integer, SqlException> errors = new TreeMap<>();
    Column[] columns = new Column[accumulators.length];
    for (int call = 0; call < columns.length; call++) {
      ColumnBuilder column = ColumnBuilder.of(resultTypes.get(call), to - from);
      for (int group = from; group < to; group++) {
        SqlException error = accumulators[call].resultOrNull(group, column);
        if (error != null) {
          errors.putIfAbsent(group - from, error);
        }
      }
      columns[call] = column.build();
    }
    errors.forEach((row, error) -> failures.add(new Failure(row, error)));
    return table.keys(from, to).with(columns);
  }

  /**
   * Visits the groups of several parts, merged by key in the order of the parts. If they are not
   * all in memory, it visits them a page at a time, in this object.
   */
  public void merge(List<Groups> parts, Consumer<Groups> visitor) {
    if (parts.stream().allMatch(part -> part.whole)) {
      if (parts.size() == 1) {
        visitor.accept(parts.get(0));
        return;
      }
      reset(prefix);
      parts.forEach(this::absorb);
      visitor.accept(this);
      dropOverflow();
      return;
    }
    parts.forEach(Groups::save);
    byte[] from = new byte[0];
    while (from != null) {
      from = mergePage(parts, from);
      visitor.accept(this);
      dropOverflow();
    }
  }

  /** Deletes every group from the store. They are not read again. */
  public void drop() {
    if (stored && whole && size() <= FEW) {
      Batch keys = table.keys(0, size());
      for (int group = 0; group < size(); group++) {
        state.discard(key(keys, group));
      }
    } else if (stored) {
      state.deleteRange(prefix, Keys.beyond(prefix));
    }
    dirty.clear();
    dropOverflow();
  }

  private void dropOverflow() {
    if (overflow != null) {
      overflow.dropScope();
    }
  }

  @Override
  public long bytes() {
    long total =
        table.bytes() + (long) rows.length * Long.BYTES + (spellings == null ? 0 : 48L * size());
    for (Accumulator accumulator : accumulators) {
      total += accumulator.bytes();
    }
    return total;
  }

  @Override
  public void save() {
    ByteWriter value = new ByteWriter();
    for (int from = dirty.nextSetBit(0); from >= 0; from = dirty.nextSetBit(from)) {
      Batch keys = table.keys(from, dirty.nextClearBit(from));
      for (int row = 0; row < keys.size(); row++, from++) {
        if (rows[from] == 0) {
          state.delete(key(keys, row));
          continue;
        }
        byte[] spelling = remembered(from);
        value
            .clear()
            .writeSized(spelling == null ? RowCodec.encode(keys, row) : spelling)
            .writeVarLong(rows[from]);
        for (Accumulator accumulator : accumulators) {
          accumulator.write(from, value);
        }
        state.put(key(keys, row), value.toArray());
        stored = true;
      }
    }
    dirty.clear();
  }

  @Override
  public void evict() {
    table = new GroupTable(keyTypes);
    accumulators = newAccumulators.get();
    rows = new long[0];
    spellings = null;
    whole = !stored;
  }

  private byte[] key(Batch keys, int row) {
    ByteWriter key = new ByteWriter().write(prefix);
    codec.write(keys, row, key);
    return key.toArray();
  }

  private void load(int group, byte @Nullable [] value) {
    if (value != null) {
      ByteReader in = new ByteReader(value);
      remember(group, in.readSized());
      rows[group] = in.readVarLong();
      for (Accumulator accumulator : accumulators) {
        accumulator.read(group, in);
      }
    }
  }

  private byte[] spelling(int group) {
    byte[] spelling = remembered(group);
    return spelling != null
        ? spelling
        : remember(group, RowCodec.encode(table.keys(group, group + 1), 0));
  }

  private byte @Nullable [] remembered(int group) {
    return spellings == null || group >= spellings.length ? null : spellings[group];
  }

  private byte[] remember(int group, byte[] spelling) {
    if (spellings == null || group >= spellings.length) {
      spellings = Arrays.copyOf(spellings == null ? new byte[0][] : spellings, rows.length);
    }
    spellings[group] = spelling;
    return spelling;
  }

  private void absorb(Groups part) {
    absorb(part.table.keys(0, part.size()), part.accumulators);
  }

  private void absorb(Batch keys, Accumulator[] others) {
    int[] groups = new int[keys.size()];
    assign(keys, 0, groups.length, groups);
    for (int call = 0; call < accumulators.length; call++) {
      for (int row = 0; row < groups.length; row++) {
        accumulators[call].merge(groups[row], others[call], row);
      }
    }
  }

  /**
   * Merges the stored groups from a key on, as far as one page of every part reaches. Returns the
   * next key, or null at the end.
   */
  private byte @Nullable [] mergePage(List<Groups> parts, byte[] from) {
    List<List<StateStore.Entry>> pages = new ArrayList<>();
    byte[] next = null;
    for (Groups part : parts) {
      byte[] to = next == null ? Keys.beyond(part.prefix) : Keys.join(part.prefix, next);
      Page page =
          state.page(
              Keys.join(part.prefix, from),
              to,
              Math.max(FEW, 4 * Keys.PAGE / Math.max(4, parts.size())));
      byte[] after = page.next();
      if (after != null) {
        next = Arrays.copyOfRange(after, part.prefix.length, after.length);
      }
      pages.add(page.entries());
    }
    reset(prefix);
    for (int i = 0; i < parts.size(); i++) {
      byte[] start = parts.get(i).prefix;
      absorbStored(pages.get(i), next == null ? Keys.beyond(start) : Keys.join(start, next));
    }
    return next;
  }

  private void absorbStored(List<StateStore.Entry> page, byte[] end) {
    BatchBuilder keys = new BatchBuilder(keyTypes);
    Accumulator[] others = newAccumulators.get();
    for (StateStore.Entry entry : page) {
      if (Arrays.compareUnsigned(entry.key(), end) >= 0) {
        break;
      }
      ByteReader in = new ByteReader(entry.value());
      RowCodec.read(new ByteReader(in.readSized()), keys, 0, keyTypes.size());
      in.readVarLong();
      for (Accumulator other : others) {
        other.grow(keys.size() + 1);
        other.read(keys.size(), in);
      }
      keys.endRow();
    }
    absorb(keys.build(), others);
  }
}
