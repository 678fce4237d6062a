package sluice.storage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sluice.values.bytes.StateStore;
import sluice.values.changelog.Timeline;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The disk that removed rows took comes back, and every other row stays. */
class CompactionTest {
  private static final long MEGABYTE = 1 << 20;
  private static final long GONE = 7;
  private static final long KEPT = 8;
  private static final int ROWS = 6000;
  private static final int ROW_BYTES = 4000;

  @TempDir Path folder;
  private Store store;

  @BeforeEach
  void createLogs() {
    store = new Store(folder);
    commit(commit -> List.of(GONE, KEPT).forEach(commit::createLog));
    commit(commit -> commit.setRow(KEPT, Family.key(0), value(0)));
    store.compact();
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void aDroppedTableGoesOnceNoSnapshotSeesIt() throws IOException {
    fillTable();
    try (Reader before = store.snapshot()) {
      commit(commit -> commit.dropLog(GONE));
      store.compact();
      assertArrayEquals(value(5), before.row(GONE, Family.key(5)));
    }
    assertFreed();
  }

  @Test
  void deletedRowsGoEvenIfTheServerRestartsFirst() throws IOException {
    fillTable();
    commit(
        commit -> IntStream.range(1, ROWS).forEach(n -> commit.setRow(GONE, Family.key(n), null)));
    reopen();
    assertFreed();
    assertArrayEquals(value(0), store.latest().row(GONE, Family.key(0)));
  }

  @Test
  void droppedStateGoesAndLeavesALogOfTheSameId() throws IOException {
    commit(
        commit -> {
          StateStore state = store.state(KEPT, 0, () -> commit);
          IntStream.range(0, ROWS).forEach(n -> state.put(Family.key(n), value(n)));
        });
    reopen();
    commit(commit -> commit.dropState(KEPT));
    assertFreed();
  }

  @ParameterizedTest
  @ValueSource(ints = {1500, 50_000})
  void oneLiveEntryDoesNotKeepItsNeighbours(int bytes) throws IOException {
    int entries = ROWS * ROW_BYTES / bytes;
    Random random = new Random(1);
    for (int n = 0; n < entries; n++) {
      long log = n % 100 == 0 ? KEPT : GONE;
      byte[] payload = new byte[bytes];
      random.nextBytes(payload);
      commit(commit -> commit.append(append(log, payload)));
    }
    reopen();
    assertTrue(
        store.tail(GONE).bytes() > 22 * MEGABYTE && store.tail(GONE).bytes() < 25 * MEGABYTE);
    commit(commit -> commit.remove(GONE, store.latest().entries(GONE, 0, entries, entries)));
    assertEquals(0, store.tail(GONE).bytes());
    assertFreed();
    // A backup reads every payload that is left.
    store.backup(() -> {}).close();
    assertEquals((entries + 99) / 100, store.latest().entries(KEPT, 0, entries, entries).size());
  }

  @Test
  void vacuumLeavesNoTraceOfEvenOneRow() throws IOException {
    commit(commit -> commit.setRow(GONE, Family.key(1), value(1)));
    commit(
        commit ->
            List.of(GONE, KEPT).forEach(log -> commit.append(append(log, value(log.intValue())))));
    reopen();
    commit(commit -> commit.setRow(GONE, Family.key(2), value(2)));
    assertEquals(List.of(0, 1, 2, 7, 8), valuesOnDisk());
    Reader older = store.snapshot();
    commit(
        commit -> {
          commit.setRow(GONE, Family.key(1), null);
          commit.setRow(GONE, Family.key(2), null);
          commit.remove(GONE, store.latest().entries(GONE, 0, 1, 1));
        });
    store.vacuum(older::close);
    assertEquals(List.of(0, 8), valuesOnDisk());
  }

  @Test
  void anInterruptedCompactionIsNoFailure() throws IOException {
    fillTable();
    commit(
        commit -> IntStream.range(0, ROWS).forEach(n -> commit.setRow(GONE, Family.key(n), null)));
    store.interruptCompaction(store::compact);
    reopen();
    assertFreed();
  }

  @Test
  void aBackupIsRefusedIfABlobIsDamaged() throws IOException {
    commit(commit -> commit.append(append(KEPT, value(3))));
    store.backup(() -> {}).close();
    Path blob =
        files().stream().filter(file -> file.toString().endsWith(".blob")).findAny().orElseThrow();
    byte[] bytes = Files.readAllBytes(blob);
    bytes[ROW_BYTES / 2] ^= 1;
    Files.write(blob, bytes);
    assertEquals(
        SqlState.DATA_CORRUPTED,
        assertThrows(SqlException.class, () -> store.backup(() -> {})).state());
    assertEquals(0, requireNonNull(folder.resolve("backups").toFile().list()).length);
  }

  private void fillTable() {
    commit(
        commit ->
            IntStream.range(0, ROWS).forEach(n -> commit.setRow(GONE, Family.key(n), value(n))));
    reopen();
  }

  /** It has just been opened, or has a round waiting, so the compactor does not pause. */
  private void assertFreed() throws IOException {
    assertTrue(bytesOnDisk() > 20 * MEGABYTE);
    store.compact();
    assertTrue(bytesOnDisk() < MEGABYTE, bytesOnDisk() + " bytes are left");
    assertArrayEquals(value(0), store.latest().row(KEPT, Family.key(0)));
  }

  private long bytesOnDisk() throws IOException {
    return files().stream().mapToLong(file -> file.toFile().length()).sum();
  }

  /** Random bytes do not compress, so they are found as they are. */
  private List<Integer> valuesOnDisk() throws IOException {
    StringBuilder all = new StringBuilder();
    for (Path file : files()) {
      all.append(Files.readString(file, ISO_8859_1));
    }
    return IntStream.range(0, 10)
        .filter(n -> all.indexOf(new String(value(n), 100, 32, ISO_8859_1)) >= 0)
        .boxed()
        .toList();
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("store"))) {
      return files.toList();
    }
  }

  private static byte[] value(int seed) {
    byte[] value = new byte[ROW_BYTES];
    new Random(seed).nextBytes(value);
    return value;
  }

  private static Append append(long log, byte[] payload) {
    return new Append(
        log,
        new Segment(1, 0, 0, new Location.Inline(payload)),
        Timeline.NO_WATERMARK,
        0,
        null,
        false);
  }

  private void commit(Consumer<Commit> writes) {
    try (Commit commit = store.begin()) {
      writes.accept(commit);
      commit.publish(0);
    }
  }

  private void reopen() {
    store.close();
    store = new Store(folder);
  }
}
