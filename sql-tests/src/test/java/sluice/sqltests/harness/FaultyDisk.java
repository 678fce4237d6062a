package sluice.sqltests.harness;

import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The disk under one {@link ChildServer}, which fills, fails or loses power. See {@code disk.c}.
 */
public final class FaultyDisk {
  private final TempFolder folder;
  private final Path control;
  private final Path data;

  /** Skips the test where the library cannot be built. */
  public FaultyDisk() throws IOException {
    Tool.require("gcc on Linux", "sh", "-c", "test -d /proc/self/fd && gcc --version");
    folder = TempFolder.create();
    control = Files.createDirectory(folder.path().resolve("control"));
    data = folder.path().toRealPath().resolve("data");
    Path source = control.resolve("disk.c");
    try (InputStream text = FaultyDisk.class.getResourceAsStream("/faults/disk.c")) {
      Files.copy(text, source);
    }
    Tool.run(
        "gcc", "-shared", "-fPIC", "-o", control.resolve("disk.so").toString(), source.toString());
  }

  /** Closing the server removes the disk. */
  public ChildServer startServer() {
    return new ChildServer(
        folder,
        Map.of(
            "LD_PRELOAD",
            control.resolve("disk.so").toString(),
            "FAULTY_CONTROL",
            control.toString(),
            "FAULTY_DATA",
            data.toString()),
        "-Xmx512m");
  }

  /** Has no room for the files whose path holds the text. */
  public void fill(String paths) throws IOException {
    set("full", paths);
  }

  /** Makes the data folder a disk of this size, whose room comes back as files are deleted. */
  public void setCapacity(long bytes) throws IOException {
    Files.deleteIfExists(control.resolve("capacity"));
    set("capacity", String.valueOf(bytes));
  }

  /** The size of the files that hold rows, and of the reserve. */
  public long used() throws IOException {
    return reserved()
        + files("store", "payloads").stream().mapToLong(file -> file.toFile().length()).sum();
  }

  public long reserved() {
    return data.resolve("RESERVE").toFile().length();
  }

  public void failWrites(String paths) throws IOException {
    set("broken", paths);
  }

  public void failSyncs(String paths) throws IOException {
    set("unsyncable", paths);
  }

  /** Kills the server in the last of so many writes and syncs. */
  public void killAfter(int operations) throws IOException {
    set("fuse", String.valueOf(operations));
  }

  public void heal() throws IOException {
    for (String name : List.of("full", "broken", "unsyncable", "fuse")) {
      Files.deleteIfExists(control.resolve(name));
    }
  }

  /** Returns once the server has noticed that the disk has healed. */
  public static void awaitWritable(Connection sluice) throws SQLException {
    while (true) {
      try {
        Sql.run(sluice, "CREATE TABLE IF NOT EXISTS probe (n int); INSERT INTO probe VALUES (1)");
        return;
      } catch (SQLException refused) {
        if (!Set.of("53100", "58030").contains(refused.getSQLState())) {
          throw refused;
        }
      }
    }
  }

  /** Drops or tears what a server that is dead had not synced. */
  public void losePower(Random random) throws IOException {
    Map<String, Long> lengths = new HashMap<>();
    Set<String> names = new HashSet<>();
    for (String line : Files.readAllLines(control.resolve("synced"))) {
      String[] words = line.split(" ", -1);
      if (words.length == 3) {
        lengths.merge(words[1], Long.valueOf("0" + words[2]), Math::max);
      } else if (words.length == 2) {
        names.add(words[1]);
      }
    }
    boolean dropsAll = random.nextBoolean();
    for (Path file : files("store", "payloads")) {
      String name = file.getFileName().toString();
      // Of the names that were not synced, those that a rename replaces would have an older file.
      if (!names.contains(name)
          && name.matches("\\p{XDigit}+(\\.(log|sst|blob))?")
          && (dropsAll || random.nextBoolean())) {
        Files.delete(file);
        continue;
      }
      long synced = lengths.getOrDefault(Files.getAttribute(file, "unix:ino").toString(), 0L);
      try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
        long unsynced = bytes.length() - synced;
        if (unsynced > 0) {
          long kept = dropsAll ? 0 : random.nextLong(unsynced + 1);
          bytes.setLength(synced + kept);
          if (kept > 0 && !name.startsWith("MANIFEST") && random.nextBoolean()) {
            long hole = random.nextLong(kept);
            bytes.seek(synced + hole);
            bytes.write(new byte[(int) Math.min(512, kept - hole)]);
          }
        }
      }
    }
    if (random.nextInt(4) == 0) {
      Files.write(data.resolve("ACKNOWLEDGED"), new byte[0]);
    }
  }

  /** The files in some folders of the data folder. */
  public List<Path> files(String... folders) throws IOException {
    List<Path> found = new ArrayList<>();
    for (String name : folders) {
      try (Stream<Path> files = Files.list(data.resolve(name))) {
        files.sorted().forEach(found::add);
      }
    }
    return found;
  }

  private void set(String name, String value) throws IOException {
    Files.createSymbolicLink(control.resolve(name), Path.of(value));
  }
}
