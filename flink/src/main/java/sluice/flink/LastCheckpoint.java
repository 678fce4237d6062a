package sluice.flink;

import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.apache.flink.runtime.checkpoint.Checkpoints;

/**
 * The newest checkpoint or savepoint of any job of a query. It is looked up where they lie, so it
 * is found even if the cluster has forgotten the job, or the server was down when it was taken.
 */
record LastCheckpoint(long number, String path) {
  private static final String METADATA = "_metadata";

  /** Savepoints lie in the folder itself, and checkpoints in a folder for each job. */
  static Optional<LastCheckpoint> in(String folder) throws IOException {
    Path root = new Path(folder);
    FileSystem files = root.getFileSystem();
    List<Path> candidates = new ArrayList<>();
    for (Path child : folders(files, root)) {
      candidates.add(child);
      candidates.addAll(folders(files, child));
    }
    List<LastCheckpoint> found = new ArrayList<>();
    for (Path candidate : candidates) {
      Path metadata = new Path(candidate, METADATA);
      if (files.exists(metadata)) {
        try (DataInputStream in = new DataInputStream(files.open(metadata))) {
          String path = candidate.toString();
          found.add(
              new LastCheckpoint(
                  Checkpoints.loadCheckpointMetadata(
                          in, LastCheckpoint.class.getClassLoader(), path)
                      .getCheckpointId(),
                  path));
        }
      }
    }
    return found.stream().max(Comparator.comparingLong(LastCheckpoint::number));
  }

  private static List<Path> folders(FileSystem files, Path parent) throws IOException {
    FileStatus[] children = files.exists(parent) ? files.listStatus(parent) : null;
    return children == null
        ? List.of()
        : Stream.of(children).filter(FileStatus::isDir).map(FileStatus::getPath).toList();
  }
}
