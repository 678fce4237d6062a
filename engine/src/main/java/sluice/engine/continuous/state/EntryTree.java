package sluice.engine.continuous.state;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * An ordered map from byte keys to a value and some flags, with one cursor. Entries lie in leaves
 * of a few dozen, which are searched by one number for each key. That takes a quarter of the visits
 * to memory that a binary tree does.
 */
final class EntryTree<V> {
  /** The flag by which a leaf is listed for {@link #forEachDirty}. */
  static final int DIRTY = 1;

  private static final int CAPACITY = 64;
  private static final int LEAF_BYTES = 200 + CAPACITY * 17;
  private static final int ARRAY_BYTES = 20;
  private static final int FINGERS = 8;
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private final Index<Leaf<V>> leaves;
  private final ToIntFunction<V> valueBytes;
  private final List<Leaf<V>> dirty = new ArrayList<>();

  /** The leaf that was last used for each first byte of a key. */
  private final List<Leaf<V>> fingers;

  private Leaf<V> leaf = new Leaf<>(new byte[0]);
  private int index;
  private long bytes = LEAF_BYTES;

  /** Leaves by their lowest keys. The empty key is always among them. */
  private interface Index<L> {
    L floor(byte[] key);

    void put(byte[] key, L leaf);

    void remove(byte[] key);
  }

  private static final class Top<L> implements Index<L> {
    private final TreeMap<byte[], L> leaves = new TreeMap<>(Arrays::compareUnsigned);

    @Override
    public L floor(byte[] key) {
      return requireNonNull(leaves.floorEntry(key)).getValue();
    }

    @Override
    public void put(byte[] key, L leaf) {
      leaves.put(key, leaf);
    }

    @Override
    public void remove(byte[] key) {
      leaves.remove(key);
    }
  }

  private record Inner<L>(EntryTree<L> tree) implements Index<L> {
    @Override
    public L floor(byte[] key) {
      return requireNonNull(tree.find(key) ? tree.value() : tree.valueBefore());
    }

    @Override
    public void put(byte[] key, L leaf) {
      if (tree.find(key)) {
        tree.set(leaf, 0);
      } else {
        tree.insert(key, leaf, 0);
      }
    }

    @Override
    public void remove(byte[] key) {
      if (tree.find(key)) {
        tree.remove();
      }
    }
  }

  /** The keys from {@code low} up to the next leaf's. */
  private static final class Leaf<V> {
    final byte[] low;
    final byte[][] keys = new byte[CAPACITY][];
    final @Nullable Object[] values = new Object[CAPACITY];
    final byte[] flags = new byte[CAPACITY];

    /** Of each key, the eight bytes after those that all keys in this leaf's range share. */
    final long[] heads = new long[CAPACITY];

    int shared;
    int size;
    boolean listed;
    @Nullable Leaf<V> previous;
    @Nullable Leaf<V> next;

    Leaf(byte[] low) {
      this.low = low;
    }

    @SuppressWarnings("unchecked") // Only set() stores a value.
    @Nullable V value(int at) {
      return (V) values[at];
    }

    boolean covers(byte[] key) {
      return Arrays.compareUnsigned(low, key) <= 0
          && (next == null || Arrays.compareUnsigned(key, next.low) < 0);
    }

    long head(byte[] key) {
      if (key.length - shared >= Long.BYTES) {
        return (long) WORD.get(key, shared) ^ Long.MIN_VALUE;
      }
      long head = 0;
      for (int at = shared; at < key.length; at++) {
        head |= (key[at] & 0xffL) << 56 - (at - shared) * Byte.SIZE;
      }
      return head ^ Long.MIN_VALUE;
    }

    void link(@Nullable Leaf<V> after) {
      next = after;
      if (after != null) {
        after.previous = this;
      }
      int before = shared;
      shared = after == null ? 0 : Arrays.mismatch(low, after.low);
      for (int i = 0; shared != before && i < size; i++) {
        heads[i] = head(keys[i]);
      }
    }

    void copy(int from, Leaf<V> to, int at, int count) {
      System.arraycopy(keys, from, to.keys, at, count);
      System.arraycopy(values, from, to.values, at, count);
      System.arraycopy(flags, from, to.flags, at, count);
      System.arraycopy(heads, from, to.heads, at, count);
    }

    void cut(int count) {
      Arrays.fill(keys, count, size, low);
      Arrays.fill(values, count, size, null);
      size = count;
    }
  }

  /**
   * Starts with an entry for the empty key, which is never removed, so that every other key has one
   * before it.
   */
  private EntryTree(Index<Leaf<V>> leaves, ToIntFunction<V> valueBytes) {
    this.leaves = leaves;
    this.valueBytes = valueBytes;
    leaves.put(leaf.low, leaf);
    fingers = new ArrayList<>(Collections.nCopies(FINGERS, leaf));
    insert(leaf.low, null, 0);
  }

  /** A tree of byte strings. Its leaves are found through a smaller tree of this same kind. */
  static EntryTree<byte[]> ofBytes() {
    EntryTree<Leaf<byte[]>> inner = new EntryTree<>(new Top<>(), leaf -> 0);
    return new EntryTree<>(new Inner<>(inner), EntryTree::sizeOf);
  }

  /**
   * Moves to a key and returns true, or to where it would be. Then {@link #insert}, {@link
   * #flagsBefore} and {@link #settle} can be used.
   */
  boolean find(byte[] key) {
    int finger = key.length == 0 ? 0 : key[0] & FINGERS - 1;
    Leaf<V> in = fingers.get(finger);
    if (!in.covers(key)) {
      in = leaves.floor(key);
      fingers.set(finger, in);
    }
    leaf = in;
    long head = in.head(key);
    int low = 0;
    int high = in.size;
    while (low < high) {
      int middle = low + high >>> 1;
      int order =
          in.heads[middle] == head
              ? Arrays.compareUnsigned(in.keys[middle], key)
              : in.heads[middle] < head ? -1 : 1;
      if (order == 0) {
        index = middle;
        return true;
      }
      low = order < 0 ? middle + 1 : low;
      high = order < 0 ? high : middle;
    }
    index = low;
    return false;
  }

  /** Moves from a place between entries to the next entry, if there is one. */
  boolean settle() {
    if (index == leaf.size && leaf.next != null) {
      leaf = leaf.next;
      index = 0;
    }
    return index < leaf.size;
  }

  /** Whether the cursor settles on an entry below a key. */
  boolean isBefore(byte[] end) {
    return settle() && Arrays.compareUnsigned(key(), end) < 0;
  }

  /** Moves to the place after this entry. */
  void advance() {
    index++;
  }

  byte[] key() {
    return leaf.keys[index];
  }

  @Nullable V value() {
    return leaf.value(index);
  }

  int flags() {
    return leaf.flags[index];
  }

  int flagsBefore() {
    Leaf<V> holder = index > 0 ? leaf : requireNonNull(leaf.previous);
    return holder.flags[(index > 0 ? index : holder.size) - 1];
  }

  void set(@Nullable V value, int flags) {
    bytes += sizeOfValue(value) - sizeOfValue(value());
    leaf.values[index] = value;
    leaf.flags[index] = (byte) flags;
    if ((flags & DIRTY) != 0) {
      list(leaf);
    }
  }

  /** Adds the key that {@link #find} just missed. */
  void insert(byte[] key, @Nullable V value, int flags) {
    if (leaf.size == CAPACITY) {
      split(key);
    }
    leaf.copy(index, leaf, index + 1, leaf.size++ - index);
    leaf.keys[index] = key;
    leaf.values[index] = null;
    leaf.heads[index] = leaf.head(key);
    bytes += sizeOf(key);
    set(value, flags);
  }

  /** Removes this entry, and moves to the place after it. */
  void remove() {
    bytes -= sizeOf(key()) + sizeOfValue(value());
    leaf.copy(index + 1, leaf, index, leaf.size - index - 1);
    leaf.cut(leaf.size - 1);
    if (leaf.size == 0) {
      Leaf<V> gone = leaf;
      leaves.remove(gone.low);
      leaf = requireNonNull(gone.previous);
      leaf.link(gone.next);
      index = leaf.size;
      bytes -= LEAF_BYTES;
      Collections.replaceAll(fingers, gone, leaf);
    }
  }

  /** Puts the cursor on each dirty entry, in order, for an action that cleans it. */
  void forEachDirty(Runnable clean) {
    dirty.sort(Comparator.comparing(listed -> listed.low, Arrays::compareUnsigned));
    for (Leaf<V> listed : dirty) {
      listed.listed = false;
      leaf = listed;
      for (index = 0; index < listed.size; index++) {
        if ((flags() & DIRTY) != 0) {
          clean.run();
        }
      }
    }
    dirty.clear();
  }

  /** Roughly the memory held. */
  long bytes() {
    return bytes;
  }

  /** Keys that only rise leave full leaves behind them; any others split a leaf in half. */
  private void split(byte[] key) {
    Leaf<V> left = leaf;
    int kept = index == CAPACITY ? CAPACITY : CAPACITY / 2;
    Leaf<V> right = new Leaf<>(kept == CAPACITY ? key : left.keys[kept]);
    left.copy(kept, right, 0, CAPACITY - kept);
    left.cut(kept);
    right.size = CAPACITY - kept;
    right.shared = left.shared;
    right.link(left.next);
    left.link(right);
    leaves.put(right.low, right);
    bytes += LEAF_BYTES;
    if (left.listed) {
      list(right);
    }
    if (index > kept || kept == CAPACITY) {
      leaf = right;
      index -= kept;
    }
  }

  private void list(Leaf<V> changed) {
    if (!changed.listed) {
      changed.listed = true;
      dirty.add(changed);
    }
  }

  private @Nullable V valueBefore() {
    Leaf<V> holder = index > 0 ? leaf : requireNonNull(leaf.previous);
    return holder.value((index > 0 ? index : holder.size) - 1);
  }

  private int sizeOfValue(@Nullable V value) {
    return value == null ? 0 : valueBytes.applyAsInt(value);
  }

  private static int sizeOf(byte[] array) {
    return ARRAY_BYTES + array.length;
  }
}
