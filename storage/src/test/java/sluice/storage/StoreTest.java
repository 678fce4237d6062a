package sluice.storage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.LongColumn;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

class StoreTest {
  private static final long LOG = 7;
  private static final int BATCHES = 100;

  @TempDir Path folder;
  private Store store;

  @BeforeEach
  void createLog() {
    store = new Store(folder);
    commit(commit -> commit.createLog(LOG));
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void largeCommitsGoToFilesAndComeBackInOrder() throws IOException {
    commit(StoreTest::appendBatches);
    reopen();
    assertEquals(1, files().size());
    assertEquals(LongStream.range(0, BATCHES).boxed().toList(), firstValues(store.latest()));
  }

  @Test
  void appendsThatAreWrittenTogetherKeepNumbersOfTheirOwn() {
    QueuedAppends queued = new QueuedAppends(store);
    Append one = append(Segment.of(batch(1), null));
    List<CompletableFuture<Long>> numbers =
        List.of(
            queued.add(List.of(one, one), 5),
            queued.add(List.of(one), 9),
            queued.add(List.of(one), 7));
    queued.write();
    store.awaitDurable(store.lastCommit());
    reopen();
    assertEquals(List.of(2L, 3L, 4L), numbers.stream().map(CompletableFuture::join).toList());
    assertEquals(
        List.of(new Stamp(2, 9), new Stamp(2, 9), new Stamp(3, 9), new Stamp(4, 9)),
        store.latest().entries(LOG, 0, BATCHES, BATCHES).stream().map(LogEntry::stamp).toList());
    assertEquals(new Stamp(4, 9), store.lastStamp());
  }

  @Test
  void aCommitThatIsNotWrittenLeavesNoFile() throws IOException {
    try (Commit commit = store.begin()) {
      appendBatches(commit);
    }
    assertEquals(List.of(), files());
    assertEquals(0, store.tail(LOG).rows());
  }

  @Test
  void theFilesOfADeadWriterGoAtTheNextStart() throws IOException {
    Staging staging = store.newStaging();
    IntStream.range(0, BATCHES).forEach(n -> staging.add(batch(n), null, StoreTest::append));
    staging.drain();
    assertEquals(1, files().size());
    reopen();
    assertEquals(List.of(), files());
  }

  @Test
  void aFileStaysUntilItsLastEntryAndTheLastSnapshotHaveGone() throws IOException {
    commit(StoreTest::appendBatches);
    List<LogEntry> entries = store.latest().entries(LOG, 0, BATCHES, BATCHES);
    commit(commit -> commit.remove(LOG, entries.subList(0, BATCHES - 1)));
    store.reclaim();
    try (Reader snapshot = store.snapshot()) {
      commit(commit -> commit.remove(LOG, entries.subList(BATCHES - 1, BATCHES)));
      store.reclaim();
      assertEquals(List.of(BATCHES - 1L), firstValues(snapshot));
    }
    store.reclaim();
    assertEquals(List.of(), files());
  }

  @Test
  void droppingALogFreesItsFilesAndThoseOfALateCommit() throws IOException {
    commit(StoreTest::appendBatches);
    commit(commit -> commit.dropLog(LOG));
    commit(StoreTest::appendBatches);
    store.reclaim();
    assertEquals(List.of(), files());
  }

  @Test
  void aDamagedOrMissingFileIsReported() throws IOException {
    commit(StoreTest::appendBatches);
    Path file = files().get(0);
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 1;
    Files.write(file, bytes);
    assertEquals(
        SqlState.DATA_CORRUPTED,
        assertThrows(SqlException.class, () -> firstValues(store.latest())).state());
    Files.delete(file);
    assertEquals(
        SqlState.DATA_CORRUPTED,
        assertThrows(SqlException.class, () -> firstValues(store.latest())).state());
  }

  @Test
  void manyWritesGoInAsAFileWithTheRestOfTheirCommit() throws IOException {
    commit(commit -> setRows(commit, 3));
    try (Reader before = store.snapshot()) {
      commit(
          commit -> {
            setRows(commit, 100_000);
            commit.setRow(LOG, Family.key(1), null);
          });
      assertEquals(3, rowCount(before));
    }
    commit(commit -> commit.setRow(LOG, Family.key(2), null));
    reopen();
    assertEquals(99_998, rowCount(store.latest()));
    assertEquals(List.of(), files());
  }

  @Test
  void aFileWhoseCommitWasWrittenIsAdoptedAfterACrash() {
    store.close();
    try (Rocks rocks = new Rocks(folder);
        PayloadFiles files = new PayloadFiles(folder.resolve(DataFolder.PAYLOADS))) {
      Ingestion ingestion = new Ingestion(rocks, files, new AtomicLong()::incrementAndGet);
      long committed =
          ingestion.write(
              Family.ROWS, List.of(new SortedWrites.Write(Family.key(LOG, 1), new byte[1])));
      ingestion.write(
          Family.ROWS, List.of(new SortedWrites.Write(Family.key(LOG, 2), new byte[1])));
      rocks.run(db -> db.put(RecordKind.INGESTION.key(committed), Family.ROWS.storedName()));
    }
    store = new Store(folder);
    assertEquals(1, rowCount(store.latest()));
    assertEquals(Map.of(), store.latest().records(RecordKind.INGESTION));
  }

  private static void setRows(Commit commit, int count) {
    LongStream.range(0, count).forEach(key -> commit.setRow(LOG, Family.key(key), new byte[1]));
  }

  private static int rowCount(Reader reader) {
    return reader.rows(LOG, new byte[0], null, Integer.MAX_VALUE).entries().size();
  }

  private void reopen() {
    store.close();
    store = new Store(folder);
  }

  private void commit(Consumer<Commit> writes) {
    try (Commit commit = store.begin()) {
      writes.accept(commit);
      commit.publish(0);
    }
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(DataFolder.PAYLOADS))) {
      return files.toList();
    }
  }

  private static List<Long> firstValues(Reader reader) {
    return reader.entries(LOG, 0, BATCHES, BATCHES).stream()
        .map(entry -> reader.payload(LOG, entry.segment()).all().longs(0).get(0))
        .toList();
  }

  private static void appendBatches(Commit commit) {
    IntStream.range(0, BATCHES).forEach(n -> commit.append(batch(n), null, StoreTest::append));
  }

  private static Append append(Segment segment) {
    return new Append(LOG, segment, Timeline.NO_WATERMARK, 0, null, false);
  }

  private static Changes batch(long first) {
    long[] values = new Random(first).longs(Batch.ROWS).toArray();
    values[0] = first;
    return Changes.of(new Batch(values.length, new LongColumn(values, values.length, null)));
  }
}
