package sluice.storage;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompactionStyle;
import org.rocksdb.CompressionOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksObject;

/**
 * RocksDB's options. Its memory lies outside the heap, and is bounded in proportion to the heap's
 * limit: one cache for blocks, indexes and filters, and a fixed number of memtables for each
 * family.
 */
final class RocksSettings implements AutoCloseable {
  private static final long MEGABYTE = 1 << 20;

  /** All memtables at their full sizes, as {@link #tuned} gives them. */
  private static final long FULL_MEMTABLES = 384 * MEGABYTE;

  /** Most state is soon rewritten, so it is compressed fast and not well. */
  private static final int LZ4_ACCELERATION = 8;

  /** Few shards, so that one can hold the undivided filter of a file of format 1. */
  private static final int CACHE_SHARD_BITS = 2;

  private final Deque<RocksObject> owned = new ArrayDeque<>();
  private final long memtableBytes;
  private final DBOptions database;
  private final List<ColumnFamilyDescriptor> families;
  private final List<Options> files;

  RocksSettings(long heap, long logBytes) {
    memtableBytes = Math.min(FULL_MEMTABLES, heap / 2);
    database =
        own(new DBOptions())
            .setCreateIfMissing(true)
            .setCreateMissingColumnFamilies(true)
            .setMaxTotalWalSize(logBytes)
            .setMaxOpenFiles(openFiles(heap))
            .setMaxBackgroundJobs(2)
            .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
            .setKeepLogFileNum(2)
            .setStatsDumpPeriodSec(0)
            .setStatsPersistPeriodSec(0)
            .setAllowFAllocate(false);
    long cacheBytes = Math.max(heap / 8, Math.min(heap / 4, 128 * MEGABYTE));
    BlockBasedTableConfig blocks =
        new BlockBasedTableConfig()
            .setBlockCache(own(new LRUCache(cacheBytes, CACHE_SHARD_BITS, false, 0.5)))
            .setFilterPolicy(own(new BloomFilter(10)))
            .setCacheIndexAndFilterBlocks(true)
            .setCacheIndexAndFilterBlocksWithHighPriority(true)
            // In parts, so that a lookup in a large file reads a few kilobytes of each.
            .setIndexType(IndexType.kTwoLevelIndexSearch)
            .setPartitionFilters(true)
            .setPinTopLevelIndexAndFilter(true);
    families =
        Stream.of(Family.values())
            .map(family -> new ColumnFamilyDescriptor(family.storedName(), tuned(family, blocks)))
            .toList();
    files =
        families.stream().map(family -> own(new Options(database, family.getOptions()))).toList();
  }

  DBOptions database() {
    return database;
  }

  /**
   * The families, in the order of {@link Family}, for an opening that compacts by itself or not.
   */
  List<ColumnFamilyDescriptor> families(boolean compacts) {
    families.forEach(family -> family.getOptions().setDisableAutoCompactions(!compacts));
    return families;
  }

  /** How to write a table file for a family. */
  Options file(Family family) {
    return files.get(family.ordinal());
  }

  @Override
  public void close() {
    while (!owned.isEmpty()) {
      owned.pop().close();
    }
  }

  /** Connections need descriptors too, so it takes at most a quarter of them. */
  private static int openFiles(long heap) {
    long allowed =
        ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system
            ? system.getMaxFileDescriptorCount() / 4
            : Long.MAX_VALUE;
    return (int) Math.max(64, Math.min(allowed, heap / MEGABYTE));
  }

  private ColumnFamilyOptions tuned(Family family, BlockBasedTableConfig blocks) {
    ColumnFamilyOptions options =
        own(new ColumnFamilyOptions())
            .setTableFormatConfig(blocks)
            .setCompressionType(CompressionType.LZ4_COMPRESSION);
    return switch (family) {
      case PAYLOADS ->
          options
              .setEnableBlobFiles(true)
              .setMinBlobSize(0)
              .setWriteBufferSize(memtable(32))
              .setMaxWriteBufferNumber(4);
      case STATE, ROWS ->
          options
              .setCompressionOptions(own(new CompressionOptions()).setLevel(-LZ4_ACCELERATION))
              // Each large step adds files that span all of its keys. Levels would rewrite the rest
              // for every few of them.
              .setCompactionStyle(CompactionStyle.UNIVERSAL)
              .setLevel0FileNumCompactionTrigger(8)
              .setWriteBufferSize(memtable(48))
              .setMemtableWholeKeyFiltering(true)
              .setMemtablePrefixBloomSizeRatio(0.05)
              .setMemtableMaxRangeDeletions(1000);
      default -> options.setWriteBufferSize(memtable(16));
    };
  }

  private long memtable(long fullMegabytes) {
    return fullMegabytes * MEGABYTE * memtableBytes / FULL_MEMTABLES;
  }

  private <T extends RocksObject> T own(T resource) {
    owned.push(resource);
    return resource;
  }
}
