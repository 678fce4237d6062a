package sluice.sqltests.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import sluice.sqltests.harness.TempFolder;

/**
 * One archive of what a release has left in its data folder, on its broker and, with Flink, in the
 * folder of checkpoints.
 *
 * <p>The data folder's records name the broker's address and the folder of checkpoints. Unpacking
 * replaces those two strings with new ones, directly in RocksDB, so that no code under test sees
 * the folder first.
 */
public final class ReleaseFixture {
  private static final String DATA = "data";
  private static final String BROKER = "broker";
  private static final String CHECKPOINTS = "checkpoints";
  private static final String PLACES = "places.properties";

  /** RocksDB's diagnostics, and the large, sparse indexes that a broker builds again. */
  private static final Pattern LEFT_OUT = Pattern.compile("LOG.*|.*\\.(time)?index");

  private final Path archive;
  private final Properties places = new Properties();

  private ReleaseFixture(Path archive) {
    this.archive = archive;
  }

  /** Starts the archive of the {@link ReleasedServer}'s version. */
  public static ReleaseFixture create(Path folder) throws IOException {
    Path archive = Files.createDirectories(folder).resolve(ReleasedServer.version() + ".zip");
    if (Files.exists(archive)) {
      throw new FileAlreadyExistsException(archive.toString(), null, "a fixture never changes");
    }
    return new ReleaseFixture(archive);
  }

  public static List<ReleaseFixture> allIn(Path folder) throws IOException {
    try (Stream<Path> archives = Files.list(folder)) {
      return archives.sorted().map(ReleaseFixture::new).toList();
    }
  }

  /** Adds the data folder as a clean stop leaves it, and starts the server again. */
  public void keep(ReleasedServer server, Client client) throws IOException, SQLException {
    try (FileSystem zip = open()) {
      client.reconnectAfter(
          () -> {
            server.stop();
            assertDoesNotThrow(() -> copy(server.data(), zip.getPath(DATA)));
            server.start();
          });
    }
  }

  public void keepCheckpoints(Path folder) throws IOException {
    places.setProperty(CHECKPOINTS, folder.toString());
    try (FileSystem zip = open()) {
      copy(folder, zip.getPath(CHECKPOINTS));
    }
  }

  /** Kills the broker, and completes the archive with its data. */
  public void finish(TestBroker broker) throws IOException {
    places.setProperty(BROKER, broker.address());
    broker.kill();
    try (FileSystem zip = open();
        OutputStream out = Files.newOutputStream(zip.getPath(PLACES))) {
      copy(broker.data(), zip.getPath(BROKER));
      places.store(out, null);
    }
  }

  /** Fills and starts a new broker, and returns a folder with {@code data} in it. */
  public TempFolder unpack(TestBroker broker) throws IOException, RocksDBException {
    return unpack(broker, null);
  }

  /**
   * Also unpacks the checkpoints, into a folder that Flink goes on changing after its jobs have
   * ended.
   */
  public TempFolder unpack(TestBroker broker, @Nullable Path checkpoints)
      throws IOException, RocksDBException {
    TempFolder folder = TempFolder.create();
    Map<String, String> moves = new HashMap<>();
    try (FileSystem zip = FileSystems.newFileSystem(archive);
        InputStream in = Files.newInputStream(zip.getPath(PLACES))) {
      places.load(in);
      copy(zip.getPath(DATA), folder.path().resolve(DATA));
      copy(zip.getPath(BROKER), broker.data());
      moves.put(places.getProperty(BROKER), broker.address());
      if (checkpoints != null) {
        copy(zip.getPath(CHECKPOINTS), checkpoints);
        moves.put(places.getProperty(CHECKPOINTS), checkpoints.toString());
      }
    }
    replaceInRecords(folder.path().resolve(DATA).resolve("store").toString(), moves);
    return folder;
  }

  @Override
  public String toString() {
    return archive.getFileName().toString();
  }

  private FileSystem open() throws IOException {
    return FileSystems.newFileSystem(archive, Map.of("create", "true"));
  }

  private static void replaceInRecords(String store, Map<String, String> moves)
      throws RocksDBException {
    RocksDB.loadLibrary();
    List<ColumnFamilyHandle> handles = new ArrayList<>();
    try (Options options = new Options();
        RocksDB db =
            RocksDB.open(
                store,
                RocksDB.listColumnFamilies(options, store).stream()
                    .map(ColumnFamilyDescriptor::new)
                    .toList(),
                handles);
        RocksIterator records = db.newIterator()) {
      for (records.seekToFirst(); records.isValid(); records.next()) {
        String record = new String(records.value(), ISO_8859_1);
        for (Map.Entry<String, String> move : moves.entrySet()) {
          record = record.replace(move.getKey(), move.getValue());
        }
        db.put(records.key(), record.getBytes(ISO_8859_1));
      }
      records.status();
    }
  }

  static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> paths = Files.walk(from)) {
      for (Path path : paths.toList()) {
        Path target = to.resolve(from.relativize(path).toString());
        if (Files.isDirectory(path)) {
          Files.createDirectories(target);
        } else if (!LEFT_OUT.matcher(path.getFileName().toString()).matches()) {
          Files.copy(path, target);
        }
      }
    }
  }
}
