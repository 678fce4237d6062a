package sluice.flink.state;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;

/**
 * An ordered store on Flink's state, which has no order. Runs of entries lie in pages of a few
 * kilobytes, and only the least key of each page stays in memory. So a scan or a run of writes
 * costs one call of the back end for many entries.
 *
 * <p>As on one machine, writes show once they are committed, and ranges are deleted first.
 */
public final class PagedStore implements StateStore {
  /** A page is cut into pieces of this size when it has grown to twice as much. */
  private static final int PAGE_BYTES = 4096;

  private static final int WRITE_OVERHEAD = 64;
  private static final byte[] EMPTY_BYTES = new byte[0];

  private final Pages pages;

  /** A page holds the keys from its own up to the next page's. The first is never removed. */
  private final NavigableMap<byte[], Long> index = new TreeMap<>(Arrays::compareUnsigned);

  private final List<Write> writes = new ArrayList<>();
  private final List<Range> deletions = new ArrayList<>();
  private long pendingBytes;
  private long lastNumber;
  private long recentPage = -1;
  private byte[] recentContent = EMPTY_BYTES;

  private record Write(byte[] key, byte @Nullable [] value) {}

  private record Range(byte[] from, byte[] to) {
    boolean holds(byte[] key) {
      return Arrays.compareUnsigned(key, from) >= 0 && Arrays.compareUnsigned(key, to) < 0;
    }
  }

  public PagedStore(Pages pages) {
    this.pages = pages;
    index.put(EMPTY_BYTES, 0L);
    pages.bounds().forEach((page, bound) -> index.put(bound, page));
    lastNumber = Collections.max(index.values());
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    ByteReader in = new ByteReader(content(index.floorEntry(key).getValue()));
    return seek(in, key) == 0 ? entry(in).value() : null;
  }

  @Override
  public Page page(byte[] from, byte[] to, int limit) {
    Page found = new Page(limit);
    for (long page : covering(new Range(from, to)).values()) {
      ByteReader in = new ByteReader(content(page));
      seek(in, from);
      while (!found.isFull() && in.remaining() > 0) {
        Entry entry = entry(in);
        if (Arrays.compareUnsigned(entry.key(), to) >= 0) {
          return found;
        }
        found.add(entry);
      }
      if (found.isFull()) {
        break;
      }
    }
    return found;
  }

  @Override
  public void put(byte[] key, byte[] value) {
    writes.add(new Write(key, value));
    pendingBytes += WRITE_OVERHEAD + key.length + value.length;
  }

  @Override
  public void delete(byte[] key) {
    writes.add(new Write(key, null));
    pendingBytes += WRITE_OVERHEAD + key.length;
  }

  @Override
  public void deleteRange(byte[] from, byte[] to) {
    deletions.add(new Range(from, to));
  }

  /** Flink's checkpoint is what makes state durable, so this is the same as {@link #commit}. */
  @Override
  public void spill() {
    commit();
  }

  /** The memory of what is not committed. */
  public long pendingBytes() {
    return pendingBytes;
  }

  public void commit() {
    deletions.forEach(this::remove);
    deletions.clear();
    writes.sort(Comparator.comparing(Write::key, Arrays::compareUnsigned));
    int from = 0;
    while (from < writes.size()) {
      Map.Entry<byte[], Long> page = index.floorEntry(writes.get(from).key);
      byte[] end = index.higherKey(page.getKey());
      int to = from + 1;
      while (to < writes.size()
          && (end == null || Arrays.compareUnsigned(writes.get(to).key, end) < 0)) {
        to++;
      }
      store(
          page.getKey(),
          page.getValue(),
          merge(entries(page.getValue()), writes.subList(from, to)));
      from = to;
    }
    writes.clear();
    pendingBytes = 0;
  }

  private void remove(Range range) {
    for (byte[] bound : List.copyOf(covering(range).keySet())) {
      long page = requireNonNull(index.get(bound));
      byte[] end = index.higherKey(bound);
      boolean wholly =
          range.holds(bound) && end != null && Arrays.compareUnsigned(end, range.to) <= 0;
      store(
          bound,
          page,
          wholly
              ? List.of()
              : entries(page).stream().filter(entry -> !range.holds(entry.key())).toList());
    }
  }

  /** Of several writes of one key, the last counts. */
  private static List<Entry> merge(List<Entry> stored, List<Write> sorted) {
    List<Entry> merged = new ArrayList<>(stored.size() + sorted.size());
    int next = 0;
    for (Write write : sorted) {
      while (next < stored.size()
          && Arrays.compareUnsigned(stored.get(next).key(), write.key) <= 0) {
        merged.add(stored.get(next++));
      }
      if (!merged.isEmpty() && Arrays.equals(merged.get(merged.size() - 1).key(), write.key)) {
        merged.remove(merged.size() - 1);
      }
      if (write.value != null) {
        merged.add(new Entry(write.key, write.value));
      }
    }
    merged.addAll(stored.subList(next, stored.size()));
    return merged;
  }

  private void store(byte[] bound, long page, List<Entry> entries) {
    recentPage = -1;
    if (entries.isEmpty() && bound.length > 0) {
      index.remove(bound);
      pages.remove(page);
      return;
    }
    long left = entries.stream().mapToLong(PagedStore::size).sum();
    ByteWriter out = new ByteWriter(2 * PAGE_BYTES);
    long filling = page;
    for (Entry entry : entries) {
      if (out.size() >= PAGE_BYTES && left >= PAGE_BYTES) {
        pages.put(filling, out.toArray());
        out.clear();
        filling = ++lastNumber;
        index.put(entry.key(), filling);
        pages.create(filling, entry.key());
      }
      out.writeSized(entry.key()).writeSized(entry.value());
      left -= size(entry);
    }
    pages.put(filling, out.toArray());
  }

  private NavigableMap<byte[], Long> covering(Range range) {
    return Arrays.compareUnsigned(range.from, range.to) >= 0
        ? Collections.emptyNavigableMap()
        : index.subMap(index.floorKey(range.from), true, range.to, false);
  }

  private List<Entry> entries(long page) {
    List<Entry> entries = new ArrayList<>();
    for (ByteReader in = new ByteReader(content(page)); in.remaining() > 0; ) {
      entries.add(entry(in));
    }
    return entries;
  }

  private byte[] content(long page) {
    if (page != recentPage) {
      recentContent = Objects.requireNonNullElse(pages.get(page), EMPTY_BYTES);
      recentPage = page;
    }
    return recentContent;
  }

  /** Moves to the first entry that is not before a key, and returns 0 if it has that key. */
  private static int seek(ByteReader in, byte[] key) {
    byte[] page = in.array();
    ByteReader ahead = new ByteReader(page);
    while (ahead.remaining() > 0) {
      int start = ahead.skip(ahead.readVarInt());
      int order = Arrays.compareUnsigned(page, start, ahead.position(), key, 0, key.length);
      if (order >= 0) {
        return order;
      }
      ahead.skip(ahead.readVarInt());
      in.skip(ahead.position() - in.position());
    }
    return -1;
  }

  private static Entry entry(ByteReader in) {
    return new Entry(in.readSized(), in.readSized());
  }

  private static long size(Entry entry) {
    return 2L + entry.key().length + entry.value().length;
  }
}
