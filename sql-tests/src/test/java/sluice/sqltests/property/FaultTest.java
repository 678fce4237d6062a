package sluice.sqltests.property;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.FaultyDisk;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;

/**
 * Strikes a server with each kind of fault while five clients write and every scenario runs. After
 * each, no acknowledged write is lost or doubled, the tables equal the oracle's, and the ledger
 * adds up. A seed fixes the data and the faults, but not how the threads interleave. {@code
 * -DfaultSeeds} sets how many seeds run, and {@code -DfirstSeed} where they start.
 */
@Tag("slow")
class FaultTest {
  private static final int MOST_OPERATIONS = 600;
  private static final int MOST_RECOVERY_OPERATIONS = 40;

  private enum Fault {
    KILL,
    POWER_LOSS,
    POWER_LOSS_AND_AGAIN_IN_RECOVERY,
    KILL_AND_AGAIN_IN_RECOVERY,
    FULL_DISK
  }

  @TestFactory
  Stream<DynamicTest> nothingAcknowledgedIsLostOrDoubled() {
    long first = Long.getLong("firstSeed", 1);
    return LongStream.range(first, first + Long.getLong("faultSeeds", 1))
        .mapToObj(seed -> DynamicTest.dynamicTest("seed " + seed, () -> run(seed)));
  }

  private static void run(long seed) throws Exception {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    History history = new History(random.nextLong());
    FaultyDisk disk = new FaultyDisk();
    try (ChildServer server = disk.startServer();
        Oracle oracle = new Oracle()) {
      List<Workload> workloads;
      try (Connection sluice = server.connect()) {
        Oracle.execute(sluice, PaymentsWorkload.SCHEMA);
        workloads =
            List.of(
                new HistoryWorkload(history, sluice),
                new DefinitionsWorkload(sluice),
                new PaymentsWorkload(1, 3),
                new PaymentsWorkload(2, 300),
                new PaymentsWorkload(3, 30_000));
      }
      List<Fault> faults = Arrays.asList(Fault.values());
      Collections.shuffle(faults, random);
      for (Fault fault : faults) {
        String when = "seed " + seed + " after " + fault;
        if (fault == Fault.FULL_DISK) {
          fill(server, disk, workloads, random);
        } else {
          crash(server, disk, workloads, fault, random);
        }
        try (Connection sluice = server.connect()) {
          for (Workload workload : workloads) {
            assertAll(when, () -> workload.check(sluice, fault == Fault.FULL_DISK));
          }
          oracle.compare(sluice, history, when);
          LedgerCheck.assertAddsUp(sluice);
        }
      }
      try (Connection sluice = server.connect()) {
        Oracle.execute(sluice, history.finalWatermark());
        oracle.compare(sluice, history, "seed " + seed + " at the end");
        Oracle.checkLedger(sluice, seed);
        Oracle.checkStateIsFreed(sluice, seed);
      }
    }
  }

  private static void crash(
      ChildServer server, FaultyDisk disk, List<Workload> workloads, Fault fault, Random random)
      throws Exception {
    boolean power = fault == Fault.POWER_LOSS || fault == Fault.POWER_LOSS_AND_AGAIN_IN_RECOVERY;
    List<Future<SQLException>> writers = startWriters(server, workloads, new CountDownLatch(0));
    disk.killAfter(1 + random.nextInt(MOST_OPERATIONS));
    awaitFailures(writers, "08");
    bury(server, disk, power, random);
    if (fault != Fault.KILL && fault != Fault.POWER_LOSS) {
      disk.killAfter(1 + random.nextInt(MOST_RECOVERY_OPERATIONS));
      try {
        server.start();
      } catch (UncheckedIOException killed) {
        assertFalse(killed.getMessage().contains("sluice: "), killed::getMessage);
      }
      bury(server, disk, power, random);
    }
    server.start();
  }

  private static void bury(ChildServer server, FaultyDisk disk, boolean losesPower, Random random)
      throws IOException {
    server.kill();
    disk.heal();
    if (losesPower) {
      disk.losePower(random);
    }
  }

  private static void fill(
      ChildServer server, FaultyDisk disk, List<Workload> workloads, Random random)
      throws Exception {
    CountDownLatch writes = new CountDownLatch(1 + random.nextInt(60));
    List<Future<SQLException>> writers = startWriters(server, workloads, writes);
    writes.await();
    disk.fill("/");
    awaitFailures(writers, "53100");
    try (Connection sluice = server.connect()) {
      assertEquals("3", Sql.text(sluice, "SELECT count(*) FROM seeds"));
      assertEquals(
          "t",
          Sql.text(
              sluice, "SELECT (SELECT count(*) FROM paid) <= (SELECT count(*) FROM payments)"));
      disk.heal();
      FaultyDisk.awaitWritable(sluice);
    }
  }

  /** Each writes until it fails, and gives the failure. */
  private static List<Future<SQLException>> startWriters(
      ChildServer server, List<Workload> workloads, CountDownLatch writes) throws SQLException {
    ExecutorService threads = Executors.newCachedThreadPool();
    List<Future<SQLException>> writers = new ArrayList<>();
    for (Workload workload : workloads) {
      Connection sluice = server.connect();
      writers.add(
          threads.submit(
              () -> {
                try (sluice) {
                  while (true) {
                    workload.write(sluice);
                    writes.countDown();
                  }
                } catch (SQLException failure) {
                  return failure;
                }
              }));
    }
    threads.shutdown();
    return writers;
  }

  private static void awaitFailures(List<Future<SQLException>> writers, String state)
      throws Exception {
    for (Future<SQLException> writer : writers) {
      SQLException failure = writer.get();
      assertTrue(failure.getSQLState().startsWith(state), failure::toString);
    }
  }
}
